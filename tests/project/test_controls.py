"""Every control of every figure and table is moved, on a small example of a user's own data."""

import dataclasses
from functools import cache

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import QuadMesh
from networks import simulated_network

from snowtools import design_loads, grid_loads, lessons
from snowtools.datasets.simulated import simulated_colorado, simulated_record
from snowtools.datasets.simulated_grid import simulated_grid
from snowtools.datasets.simulated_weather import simulated_weather_record
from snowtools.drawing.style import is_simulated
from snowtools.errors import DataUnavailableError, InputError, SettingError, SnowtoolsError
from snowtools.fitting import FitMethod
from snowtools.gallery import all_entries
from snowtools.maxima import WinterRules
from snowtools.records import Station
from snowtools.reliability import SquareRootNormal
from snowtools.studies.china import gallery as china
from snowtools.studies.colorado import Clustering, colorado_study
from snowtools.studies.colorado import sources as colorado
from snowtools.studies.national import sources as national
from snowtools.studies.national.calibration.roof_gallery import ROOFS
from snowtools.studies.national.density.gallery import TRIAL
from snowtools.studies.national.examples import simulated_fault, study_result
from snowtools.studies.national.map.gallery import INPUTS
from snowtools.studies.national.map.inputs import MapInputs, simulated_inputs
from snowtools.studies.new_hampshire import Filters, Place, case_study
from snowtools.studies.new_hampshire import sources as new_hampshire
from snowtools.studies.new_hampshire.published import salisbury_stations
from snowtools.studies.turkey import sources as turkey
from snowtools.units import MILE, PSF
from snowtools.views import explorer


@cache
def stations(count, winters=30):
    """From the plains to the mountains, with depth and water equivalent, and unequal records."""
    records = []
    for n in range(count):
        share = n / (count - 1)
        place = Station(f"S{n}", f"Site {n}", 39 + share, -103 - 4 * share, 1300 + 2000 * share)
        place = dataclasses.replace(place, network="snotel")
        record = simulated_record(place, (20 + 80 * share) * PSF, 0.4, winters=winters - n, seed=n)
        network = "snotel" if n % 3 else ""
        records.append(
            dataclasses.replace(record, station=dataclasses.replace(place, network=network))
        )
    return records


@cache
def state():
    records = simulated_colorado(36)
    shortened = [dataclasses.replace(r, values=r.values["1995-07":]) for r in records[:8]]
    return colorado_study([*shortened, *records[8:]], clustering=Clustering(size=5))


def roofs():
    rng, ground = np.random.default_rng(0), np.geomspace(0.3, 4, 120)
    roof = ground * SquareRootNormal().ratio(rng.standard_normal(120), ground)
    place, slope = np.arange(120) % 12, np.resize([0, 0, 10, 25, 33], 120)
    columns = {"place": place, "winter_c": -place, "slope_degrees": slope, "simulated": True}
    return pd.DataFrame({"ground_kpa": ground, "roof_kpa": roof, **columns})


def map_inputs():
    full = simulated_inputs()
    return MapInputs(full.sites.iloc[::6], full.regions, full.elevation, simulated=True)


def around_salisbury():
    stations = salisbury_stations().assign(simulated=True)
    return case_study("Salisbury", stations, filters=None)


def cells():
    return simulated_grid(39 + np.arange(4) / 4, 30 + np.arange(4) / 4)


@cache
def network():
    result = study_result(tuple(simulated_network(60)))
    halves = np.where(result.table["longitude"] < -100, "west", "east")
    return dataclasses.replace(result, table=result.table.assign(region=halves))


SMALL = {"folds": 1, "forest_size": 11, "min_sites": 30, "min_winters": 18}
OWN_DATA = {
    colorado.STATE: state,
    colorado.ONE_SITE: lambda: stations(2),
    colorado.DAILY_RECORD: lambda: stations(2)[1],
    colorado.PAIRS: lambda: stations(9),
    new_hampshire.SALISBURY: around_salisbury,
    new_hampshire.RANDOLPH: around_salisbury,
    new_hampshire.HUBBARD_BROOK: around_salisbury,
    new_hampshire.STATIONS: lambda: stations(2),
    new_hampshire.STATION_SETS: around_salisbury,
    new_hampshire.RECORDS: lambda: stations(2),
    national.CITIES: lambda: simulated_network(3, seed=1),
    national.DENVER: lambda: design_loads(stations(2)),
    national.RECORDS: lambda: stations(2),
    national.RESULT: network,
    national.SITES: network,
    national.FITS: network,
    ROOFS: roofs,
    TRIAL: lambda: stations(12),
    INPUTS: map_inputs,
    turkey.GRID: cells,
    turkey.GRID_OR_CITIES: cells,
    turkey.COUNTRY: lambda: turkey.Country(grid_loads(cells()), "cities"),
    turkey.SITES: lambda: grid_loads(cells()),
    turkey.KUTAHYA: lambda: stations(2),
    china.STATIONS: lambda: [simulated_weather_record(seed, winters=12) for seed in range(2)],
}


@cache
def own_data(source):
    if source is None or source.own is None:
        return None
    if source not in OWN_DATA:  # national Figs. 4.1 to 4.6
        return simulated_fault("spike")
    return OWN_DATA[source]()


def numbers_shown(view):
    """What is plotted or tabulated. Words and axis limits alone are no change."""
    if view.figure is None:
        return view.table.to_csv(header=False)
    parts = []
    for ax in view.figure.axes:
        parts += [line.get_xydata() for line in ax.lines]
        parts += [patch.get_path().vertices for patch in ax.patches]
        parts += [patch.get_patch_transform().get_matrix() for patch in ax.patches]
        for each in ax.collections:
            parts += [each.get_offsets(), each.get_array(), each.get_clim()]
            if not isinstance(each, QuadMesh):
                parts += [path.vertices for path in each.get_paths()]
    arrays = (np.ma.filled(np.ma.array(part, dtype=float), np.nan) for part in parts)
    return hash(b"".join(array.round(9).tobytes() for array in arrays))


def positions(control):
    """Other values for a control, the cheapest to compute first."""
    if isinstance(control, ipywidgets.Checkbox):
        return [not control.value]
    if isinstance(control, ipywidgets.Dropdown):
        values = [value for _, value in control.options][::-1]
    else:
        values = [control.min, control.max, type(control.value)((control.min + control.max) / 2)]
    return [value for value in values if value != control.value]


@pytest.fixture(autouse=True)
def no_pixels(monkeypatch):
    monkeypatch.setattr(explorer, "to_png", lambda _figure: b"")


def moves_the_figure(view, control):
    before, start = numbers_shown(view.view), control.value
    for value in positions(control):
        control.value = value
        assert isinstance(view.error, SnowtoolsError | None), (value, view.error)
        if moved := view.error is None and numbers_shown(view.view) != before:
            break
    with view.held():
        control.value = start
    return moved


@pytest.mark.filterwarnings("ignore::snowtools.errors.SnowtoolsWarning")
@pytest.mark.parametrize(
    "entry", [e for e in all_entries() if e.draw and (e.parameters or e.source)], ids=str
)
def test_each_control_changes_the_figure(entry):
    data = own_data(entry.source)
    quick = {each.name: SMALL[each.name] for each in entry.parameters if each.name in SMALL}
    view = lessons.explore(entry.study, entry.label, data, **quick)
    if isinstance(view.error, DataUnavailableError):
        pytest.skip("needs real records")
    assert view.error is None
    if data is not None:
        shown = view.view
        assert is_simulated(shown.figure) if shown.figure else "data" in shown.table
    for parameter in entry.parameters:
        if data is None and parameter.name not in view.controls:
            continue
        control, first = view.controls[parameter.name], view.view
        if parameter.needs:
            assert control.disabled
            view.set(**{parameter.needs: True})
        assert moves_the_figure(view, control), parameter.name
        with view.held():
            view.view, view.error = first, None
            if parameter.needs:
                view.controls[parameter.needs].value = False


def test_one_button_goes_back_to_the_paper_and_another_to_the_users_result():
    fit = dataclasses.replace(state().fit, tail_fraction=0.5)
    own = state().refitted(Clustering(size=7, band_m=100), fit=fit)
    view = lessons.explore("colorado", "Table 3", own, size=9)

    def values():
        return [view.controls[name].value for name in ("tail", "size", "band_ft")]

    assert values() == pytest.approx([50, 9, 100 / 0.3048])
    view.actions["reset"].click()
    assert values() == [33, 20, 1000]
    view.actions["own"].click()
    assert values() == pytest.approx([50, 7, 100 / 0.3048])


def test_a_figure_draws_the_users_study_as_it_was_made():
    own = state().refitted(Clustering(size=6, correction="none", regions=2))
    figure = lessons.figure("national", "Figure 2.2", own)
    drawn = np.concatenate([each.get_offsets()[:, 1] for each in figure.axes[0].collections[:2]])
    assert sorted(drawn) == pytest.approx(np.sort(own.loads()["ratio"].dropna()))


def test_a_result_of_design_loads_keeps_its_winters_and_its_fit():
    fit = dataclasses.replace(state().fit, tail_fraction=0.6, min_winters=10)
    own = design_loads(stations(2), method="colorado", rules=WinterRules(last_winter=2010), fit=fit)
    table = lessons.table("colorado", "Table 3", own)
    assert {*zip(table["source"], table["data"], strict=True)} == {
        ("paper", "printed"),
        ("ours", "simulated"),
    }
    table = table.query("source == 'ours'")
    assert table["winters"].tolist() == [20, 19]
    assert table["own σ"].to_numpy() == pytest.approx(own.distribution.scale, abs=0.005)


def test_figure_2_2_rings_the_sites_whose_own_tail_is_far_heavier_than_their_clusters():
    records = [each for each in simulated_colorado(36) if each.station.elevation_m > 2600]
    place = Station("wild", "", 39.5, -106.2, 3000, "CO", "snotel")
    wild = simulated_record(
        place, 60 * PSF, 1.5, winters=28, seed=1
    )  # too short to enter a cluster
    own = colorado_study([*records, wild], clustering=Clustering(regions=1, size=5))
    ringed = lessons.figure("national", "Figure 2.2", own).axes[0].collections[-1]
    assert "do not design" in ringed.get_label()
    assert 3000 / 0.3048 in ringed.get_offsets()[:, 0]
    assert len(ringed.get_offsets()) < len(records) / 2


@pytest.mark.real_data
def test_new_hampshires_figure_6_passes_over_burlingtons_suspect_winters():
    titles = [ax.get_title("left") for ax in lessons.figure("new-hampshire", "Figure 6").axes]
    assert len(titles) == 3
    assert not any("BURLINGTON" in title for title in titles)


def test_a_users_case_study_keeps_its_place_radius_and_filters():
    place = Place(name="Mine", latitude=43.4, longitude=-71.7, elevation_m=333.3)
    options = {"radius_km": 18 * MILE, "nearest": 8, "filters": Filters(min_ratio=None)}
    own = case_study(place, salisbury_stations(), **options)
    assert lessons.explore("new-hampshire", "Figure 4", own).view.text == own.describe()


@pytest.mark.parametrize("units", ["psf", "kPa"])
def test_a_results_maxima_are_drawn_in_the_unit_of_the_axis(units):
    result = design_loads("kutahya", units=units, fit=FitMethod("lognormal", "tail"))
    for given in (result, result.maxima):
        fitted = lessons.figure("turkey", "Figure 18", given).axes[0].lines[1].get_xdata()
        assert fitted.max() == pytest.approx(lessons.table("turkey", "Table 2")["load_kPa"].max())


@pytest.mark.parametrize(
    ("label", "given", "parameters", "message"),
    [
        ("Figure 18", None, {"tails": 50}, "It has: site, tail, position, units"),
        ("Figure 18", None, {"tail": 0.5}, "whole number from 10 to 100"),
        ("Figure 18", None, {"position": "mine"}, "Choose one of: blom"),
        ("Figure 9", "kutahya", {}, "not drawn from records"),
        ("Figure 3", None, {}, "not redrawn. Photographs"),
        ("Table 2", None, {}, "Use `lessons.table`"),
    ],
)
def test_mistakes_are_named(label, given, parameters, message):
    with pytest.raises(SettingError, match=message):
        lessons.figure("turkey", label, given, **parameters)


def test_a_result_that_has_settled_a_parameter_offers_no_control_for_it():
    loads = grid_loads(cells())
    assert list(lessons.controls("turkey", "Figure 19", loads).index) == ["variable", "units"]
    with pytest.raises(SettingError, match="settled tail already"):
        lessons.figure("turkey", "Figure 19", loads, tail=50)
    with pytest.raises(InputError, match="needs the readings"):
        lessons.figure("national", "Figure 4.7", network())


def test_colorados_pairs_are_simulated_without_the_data(no_data):
    assert is_simulated(lessons.figure("colorado", "Figure 3"))


def test_a_monte_carlo_is_labelled_but_not_as_missing_data():
    figure = lessons.figure("colorado", "Figure 8")
    assert [text.get_text() for text in figure.texts] == ["Monte Carlo simulation"]
