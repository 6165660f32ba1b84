"""Neighbours as witnesses, on stations that share their winters."""

import numpy as np
import pytest

from snowtools.maxima.neighbours import CONTRADICTED, UNSUPPORTED, hear_neighbours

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
