"""Neighbours as witnesses, on stations that share their winters."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from snowtools import colorado_study, design_loads, network_loads, screen_records, widgets
from snowtools.datasets import station_files
from snowtools.maxima.decisions import Decision
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.maxima.neighbours import CONTRADICTED, UNSUPPORTED, hear_neighbours
from snowtools.records import Record, Source, Station
from snowtools.report.calculation import report_html

SITES, WINTERS = 8, 60
POSITIONS = np.column_stack([45 + np.arange(SITES) / 10, np.full(SITES, 10.0), np.zeros(SITES)])
_rng = np.random.default_rng(2)
REGIONAL = np.exp(0.35 * _rng.standard_normal(WINTERS)).clip(0.5, 1.8)
LOADS = np.linspace(0.6, 2, SITES)[:, None] * REGIONAL * _rng.lognormal(0, 0.1, (SITES, WINTERS))
HEAVY = int(np.argsort(REGIONAL)[-12])


def times(factor, columns, rows=0):
    loads = LOADS.copy()
    loads[rows, columns] *= factor
    return loads


def found(testimony):
    """The sites and winters that stand out, and the runs."""
    named = testimony.heavy_beyond(UNSUPPORTED) | testimony.mixed_winters()
    return np.argwhere(named).tolist(), testimony.contradicted_runs()


def test_sound_records_agree():
    assert found(hear_neighbours(POSITIONS, LOADS)) == ([], {})


def test_a_winter_in_the_wrong_unit_is_contradicted_and_its_neighbours_are_not():
    testimony = hear_neighbours(POSITIONS, times(2.54, HEAVY))
    assert found(testimony) == ([[0, HEAVY]], {})
    assert testimony.heavy_beyond(CONTRADICTED)[0, HEAVY]
    truth = REGIONAL[HEAVY] / np.median(REGIONAL)
    assert testimony.nearby[0, HEAVY] == pytest.approx(truth, rel=0.1)


def test_a_winter_that_all_had_is_borne_out():
    testimony = hear_neighbours(POSITIONS, times(8, HEAVY, slice(None)))
    assert found(testimony) == ([], {})
    assert testimony.borne_out(either_way=True)[:, HEAVY].all()


def test_suspects_do_not_vouch_for_each_other():
    suspect = np.zeros(LOADS.shape, bool)
    suspect[:5, HEAVY] = True
    testimony = hear_neighbours(POSITIONS, times(10, HEAVY, slice(5)), suspect)
    assert testimony.heavy_beyond(CONTRADICTED)[:5, HEAVY].all()


@pytest.mark.parametrize("factor", [2.54, 1 / 2.54, 10])
@pytest.mark.parametrize(("first", "last"), [(0, 19), (22, 39), (48, 59)])
def test_a_run_is_found_with_its_ends_and_its_factor(factor, first, last):
    ((row, run),) = found(hear_neighbours(POSITIONS, times(factor, slice(first, last + 1))))[
        1
    ].items()
    assert (row, run.first, run.last) == (0, first, last)
    assert run.own / run.nearby == pytest.approx(factor, rel=0.1)
    assert not run.is_shared


def test_a_change_of_climate_is_shared():
    testimony = hear_neighbours(POSITIONS, times(0.5, slice(30, None), slice(None)))
    assert testimony.contradicted_runs() == {}
    assert testimony.run(0, 30, WINTERS - 1).is_shared


def test_mixed_units_name_only_winters_that_were_lifted():
    lifted = np.flatnonzero(np.arange(WINTERS) * 7 % 10 < 3)
    rows, columns = np.nonzero(hear_neighbours(POSITIONS, times(2.54, lifted)).mixed_winters())
    assert set(rows) == {0}
    assert len(lifted) / 2 <= len(columns)
    assert set(columns) <= set(lifted)


@pytest.mark.parametrize(
    "positions",
    [
        POSITIONS * [0, 1, 1] + np.arange(SITES)[:, None] * [3, 0, 0],  # 330 km apart
        POSITIONS * [0, 1, 1],  # all given one position
        np.where(np.arange(SITES)[:, None] < 3, POSITIONS, np.nan),  # only two others have one
        POSITIONS * np.nan,
    ],
)
def test_without_three_witnesses_nothing_is_said(positions):
    testimony = hear_neighbours(positions, times(10, HEAVY))
    assert found(testimony) == ([], {})
    assert not testimony.borne_out(either_way=False).any()


def test_neither_the_order_nor_the_units_nor_unknown_heights_matter():
    loads = times(2.54, HEAVY)
    positions = np.where(np.arange(SITES)[:, None] % 2, POSITIONS, POSITIONS * [1, 1, np.nan])
    turned = hear_neighbours(positions[::-1], (loads * np.arange(1, SITES + 1)[:, None])[::-1])
    assert turned.excess[::-1] == pytest.approx(hear_neighbours(POSITIONS, loads).excess, abs=1e-4)


# What they say reaches the table, the screen and the report.
YEARS = 1961 + np.arange(WINTERS)
YEAR = int(YEARS[HEAVY])


def records(loads, *, placed=True, network=""):
    return [
        Record(
            Station(f"S{row}", f"<b>{row}", *POSITIONS[row][: 3 * placed], network=network),
            pd.DataFrame({"swe_mm": 100 * own}, pd.Index(YEARS, name="winter")),
            Source("", ""),
            "winter",
        )
        for row, own in enumerate(loads)
    ]


def kinds(flags, site="S0"):
    return {flag.kind: flag for flag in flags.get(site, ())}


ROUTES = {
    "pooled": lambda given: design_loads(given, method="pooled"),
    "national": design_loads,
    "network": lambda given: network_loads(given, us_data=False, shape=0.1, workers=1),
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_contradicted_winter_is_flagged_with_their_values(route):
    loads = times(2.54, HEAVY)
    result = ROUTES[route](records(loads))
    flag = kinds(result.facts.flags)["contradicted winter"]
    assert flag.winters == (YEAR,)
    assert flag.values["own"] == pytest.approx(loads[0, HEAVY] / np.median(loads[0]))
    assert f"S1 {loads[1, HEAVY] / np.median(loads[1]):.1f}" in result.table["reason"][0]
    assert (result.table["status"] == "flagged").tolist() == [True] + [False] * 7


def test_the_screen_and_the_colorado_study_hear_them_too():
    given = records(times(2.54, HEAVY))
    (note,) = screen_records(given, us_data=False)[1]
    assert note.startswith(f"S0: the neighbours contradict the maximum of {YEAR}")
    assert (
        f"the neighbours contradict the maximum of {YEAR}"
        in colorado_study(given).loads()["reason"][0]
    )


def test_they_move_no_load_and_need_positions():
    loads = times(2.54, HEAVY)
    heard, alone = (ROUTES["pooled"](records(loads, placed=each)).table for each in (True, False))
    assert heard["rtl_II"].tolist() == alone["rtl_II"].tolist()
    assert (alone["status"] == "ok").all()


def test_a_reviewers_keep_settles_it():
    day = int(np.datetime64(f"{YEAR}-03-01").astype(int))
    decisions = HeldDecisions().deciding([Decision("S0", "swe", day, day, "keep")])
    result = design_loads(records(times(2.54, HEAVY)), method="pooled", decisions=decisions)
    assert (result.table["status"] == "ok").all()


def test_a_suspect_winter_that_they_bear_out_becomes_a_remark():
    loads = LOADS.copy()
    loads[:, HEAVY] = np.median(LOADS, axis=1) * np.array([4.8] + [3.9] * 7)
    alone, heard = (ROUTES["pooled"](records(loads, placed=each)) for each in (False, True))
    assert kinds(alone.facts.flags)["suspect maximum"].winters == (YEAR,)
    assert heard.table["status"][0] == "ok"
    assert kinds(heard.facts.remarks)["borne out"].winters == (YEAR,)


def test_a_slip_in_a_whole_network_is_not_borne_out():
    table = ROUTES["national"](records(times(10, HEAVY, slice(None)))).table
    assert table["reason"].str.contains(f"suspect maximum kept in {YEAR}").all()


@pytest.mark.parametrize(("network", "status"), [("ghcn", "ok"), ("", "flagged")])
def test_a_step_that_all_take_is_the_climates_only_where_the_unit_is_known(network, status):
    result = ROUTES["national"](
        records(times(1 / 2.54, slice(30, None), slice(None)), network=network)
    )
    assert ("step" in kinds(result.facts.flags)) == (status == "flagged")
    assert ("shared step" in kinds(result.facts.remarks)) == (status == "ok")


def test_a_run_and_mixed_units_are_named():
    run = kinds(ROUTES["pooled"](records(times(2.54, slice(22, 40)))).facts.flags)
    assert run["contradicted run"].winters == tuple(YEARS[22:40])
    assert "contradicted winter" not in run
    lifted = np.flatnonzero(np.arange(WINTERS) * 7 % 10 < 3)
    mixed = kinds(ROUTES["pooled"](records(times(2.54, lifted))).facts.flags)["mixed units"]
    assert set(mixed.winters) <= set(YEARS[lifted])


def test_simulated_stations_bear_no_witness():
    first, *others = records(times(2.54, HEAVY))
    simulated = [replace(each, source=Source("", "", simulated=True)) for each in others]
    assert ROUTES["pooled"]([first, *simulated]).table["status"][0] == "ok"


def test_a_heavy_suspect_is_never_told_only_that_its_loads_may_be_too_low():
    reason = ROUTES["pooled"](records(times(10, slice(25)))[:1]).table["reason"][0]
    assert "suspect maximum kept" in reason
    assert all(
        "too high" in each for each in reason.split("; ") if "too low" in each or "kept" in each
    )


def test_the_report_shows_the_winter_beside_its_neighbours():
    loads = times(2.54, HEAVY)
    html = report_html(design_loads(records(loads), method="turkey", units="kPa"), ["S0"])
    table = html.partition("Beside its neighbours")[2].partition("</table>")[0]
    assert f"{YEAR} (kPa)" in table
    assert "&lt;b&gt;1 (S1)" in table
    assert f"{loads[1, HEAVY] * 0.980665:.2f}" in table


@pytest.mark.real_data
def test_iowas_early_depths_are_contradicted():
    files = [path for state in ("IA", "MN", "WI") for path in station_files(state=state)]
    flags = design_loads(files, method="pooled").facts.flags
    for site in ("USC00132864", "USC00135769", "USC00137147"):
        run = kinds(flags, site)["contradicted run"]
        assert {1910, 1916} <= set(run.winters)
        assert run.values["own"] > 4 * run.values["nearby"]


@pytest.mark.real_data
def test_the_station_view_shows_the_chosen_winter_beside_the_stations_that_it_names():
    view = widgets.station_explorer()
    view.set(station="USC00132864")
    view.act("winter", "1910")
    assert "neighbours contradict" in view._neighbours.html
    view.act("winter", "1962")
    assert "do not contradict" in view._neighbours.html
    assert "(USC00131402)" in view._neighbours.html


def test_the_station_view_says_when_it_has_no_neighbours(no_data):
    assert "None of the collection" in widgets.station_explorer()._neighbours.html
