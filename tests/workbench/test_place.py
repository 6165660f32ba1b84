import re

import pandas as pd
import pytest
from download_server import offer_set, serving_downloads

from snowtools import widgets
from snowtools.datasets import fetch
from snowtools.datasets.station_lists import NRCS_LISTS
from snowtools.studies.national.map.inputs import MapInputs, national_inputs, simulated_inputs
from snowtools.studies.national.map.model import NationalMap
from snowtools.studies.national.map.place import loads_at
from snowtools.units import FOOT
from snowtools.views.map import located
from snowtools.views.plot import Click
from snowtools.workbench.place import PlacePage


@pytest.fixture(scope="module")
def inputs():
    whole = simulated_inputs()
    sites = whole.sites.query("longitude < -102 and latitude > 37").reset_index(drop=True)
    regions = whole.regions.loc[sites["region"].unique()]
    return MapInputs(sites, regions, whole.elevation, simulated=True)


@pytest.fixture
def view(inputs):
    return widgets.place_explorer(inputs)


def test_a_guessed_elevation_is_shown_as_one_and_can_be_changed(view, inputs):
    view.set(place="Bozeman, Montana")
    assert "a guessed" in view.answer.html
    assert "Simulated data" in view.answer.html
    view.set(elevation="6,000")
    fitted = NationalMap.cached("rgam", inputs=inputs)
    expected = loads_at("Bozeman, MT", elevation_m=6000 * FOOT, national_map=fitted)
    assert f">{expected.loads['rtl_II'].item():.1f}<" in view.answer.html
    assert "guessed" not in view.answer.html
    view.set(units="kPa")  # The bare number stays in feet.
    assert view.result.elevation_m == pytest.approx(6000 * FOOT)
    view.set(place="45.68, -111.04")  # Another place does not inherit it.
    assert view.result.elevation_guessed


def test_a_click_gives_the_load_there_and_leaves_the_map_where_it_is(view):
    point, before = located(40.5, -106.25), view._map.parts["layout"]["uirevision"]
    view._map.clicked(Click(point["x"][0], point["y"][0]))
    assert view.controls["place"].value == "40.5000, -106.2500"
    assert view.result.loads["latitude"].item() == 40.5
    assert view._map.parts["layout"]["uirevision"] == before


def test_an_ambiguous_name_offers_its_places(view):
    view.set(place="Springfield")
    assert view.view is None
    view.act("choose", view.error.choices["Springfield, OR"])
    assert view.result.location.name == "Springfield, OR"


def test_a_place_outside_the_data_is_refused_without_a_command(view):
    view.set(place="48.85, 2.35")
    assert "outside the data" in view.answer.html
    assert "snowtools" not in view.answer.html
    assert "place" not in view._map.parts


def test_without_data_no_load_is_invented_and_the_workbench_opens_on_a_real_record(no_data):
    tabs = widgets.workbench_tabs()
    assert list(tabs.pages) == ["own"]
    assert not tabs.pages["own"].result.simulated
    assert "Get the starter set" in tabs.pages["own"].starter.html
    tabs.visit("place", place="Denver, CO")
    view = tabs.pages["place"]
    assert view.view is None
    assert "Get the starter set" in view.starter.html


@pytest.mark.real_data
def test_outside_the_map_the_nearest_listed_stations_are_offered(inputs):
    visited = []
    view = PlacePage(inputs, lambda name, **values: visited.append((name, values)))
    for each, field in ((view, "place"), (widgets.station_explorer(), "station")):
        each.set(**{field: "Anchorage, AK"})
        offered = each.error.choices
        assert all(re.search(r", AK \(\w+\): \d\d? km", label) for label in offered)
    view.act("choose", first := next(iter(offered.values())))
    assert visited == [("station", {"station": first})]


def test_the_view_downloads_missing_records_only_when_asked(data, request, monkeypatch):
    real = national_inputs()
    near = real.sites.query("state == 'CO'").reset_index(drop=True)
    inputs = MapInputs(near, real.regions.loc[near["region"].unique()], real.elevation)
    quick = NationalMap("idw", inputs=inputs)
    monkeypatch.setattr(PlacePage, "_fitted", lambda *_: quick)
    monkeypatch.setattr("snowtools.studies.national.map.place.station_heights", pd.DataFrame)
    request.getfixturevalue("no_data")
    with serving_downloads(monkeypatch) as server:
        offer_set(server, data, "starter")
        fetch(["ghcn/ghcnd-stations.txt", *NRCS_LISTS], progress=False)
        asked = len(server.requests)
        view = widgets.place_explorer(inputs)
        assert not any("USW00023062" in str(each) for each in server.requests[asked:])
        assert "No records were used" in view.answer.html
        view.act("fetch_records")
    assert view.result.loads["records_stations"].item() == "USW00023062 USC00050848"
    assert "4 of the 6 nearest records are not on this machine" in view.answer.html
