"""Tables that resemble a snow record closely enough to give a wrong load."""

import pytest
from station_samples import workbook


@pytest.mark.parametrize(
    "heading",
    [
        "SWE (mm/10)",
        "SWE (mm*10)",
        "SWE (mm)/10",
        "SWE (10^-1 mm)",
        "load (1e3 Pa)",
        "SWE (mm/day)",
        "SWE (acre-ft)",
        "water depth (mm)",
        "max melted depth (in)",
        "rainfall depth (mm)",
        "wind load (psf)",
        "factored load (psf)",
        "SWE gain (mm)",
        "load (ksf)",
    ],
)
def test_another_quantity_or_scale_is_refused(refusal, heading):
    assert heading in refusal(f"winter,{heading}\n2000,2\n2001,3\n", input_units="psf")


def test_a_titles_unit_gives_way_to_a_column_of_units_and_is_void_with_a_factor(one, refusal):
    record = one("Snow depth (cm)\nwinter,depth,unit\n2000,2,cm\n2001,2,in\n")
    assert record.values["depth_mm"].tolist() == [20, 50.8]
    assert "names no unit" in refusal("Snow depth in inches x 10\nwinter,depth\n2000,25\n")


def test_a_sheets_name_says_what_its_stations_columns_hold(read):
    rows = [["winter", "Aspen", "Vail"], [2000, 2, 3]]
    content = workbook(Depth=rows, SWE=rows, Snowfall=rows)
    network = read(content, input_units="depth=cm,swe=mm")
    assert [r.values.iloc[0].tolist() for r in network.records] == [[20, 2], [30, 3]]
    assert list(read(content, input_units="depth=cm").failures) == ["Aspen", "Vail", "Snowfall"]


def test_times_of_day_do_not_hide_a_second_station(read, refusal):
    content = "time,Ort,depth_cm\n" + "".join(
        f"2000-01-01 {hour}:00,{site},{depth}\n"
        for site, depth in (("A", 1), ("B", 9))
        for hour in (10, 16)
    )
    assert "--column site=" in refusal(content)
    assert len(read(content, columns={"site": "Ort"}).records) == 2


def test_stations_may_be_named_for_wind_and_water(read):
    network = read("winter,Wind River depth (cm),Water Canyon depth (cm)\n2000,2,3\n2001,4,5\n")
    assert [record.values["depth_mm"].max() for record in network.records] == [40, 50]


@pytest.mark.parametrize("header", ["year,A SWE (mm),year", "Year A,A SWE (mm),Year B"])
def test_tables_side_by_side_must_share_their_years(read, refusal, header):
    text = header + ",B SWE (mm)\n2000,2,{},3\n2001,4,{},5\n"
    assert "differ on line 2" in refusal(text.format(1990, 1991))
    assert len(read(text.format(2000, 2001)).records) == 2


@pytest.mark.parametrize("units", ["cm", "ghcn"])
def test_a_noaa_export_is_in_inches_or_millimetres(one, refusal, units):
    text = "STATION,NAME,DATE,WESD\n" + "".join(
        f"USW00094847,Detroit,2001-01-0{day},50.8\n" for day in (1, 2, 3)
    )
    assert "--input-units in" in refusal(text, input_units=units)
    assert one(text, input_units="mm").values["swe_mm"].max() == 50.8
