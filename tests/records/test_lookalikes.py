"""Tables that resemble a snow record closely enough to give a wrong load."""

import pytest


@pytest.mark.parametrize(
    "heading",
    [
        "SWE (mm/10)",
        "SWE (mm*10)",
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


def test_stations_may_be_named_for_wind_and_water(read):
    network = read("winter,Wind River depth (cm),Water Canyon depth (cm)\n2000,2,3\n2001,4,5\n")
    assert [record.values["depth_mm"].max() for record in network.records] == [40, 50]


def test_tables_side_by_side_must_share_their_years(read, refusal):
    text = "year,A SWE (mm),year,B SWE (mm)\n2000,2,{},3\n2001,4,{},5\n"
    assert "differ on line 2" in refusal(text.format(1990, 1991))
    assert len(read(text.format(2000, 2001)).records) == 2


@pytest.mark.parametrize("units", ["cm", "ghcn"])
def test_a_noaa_export_is_in_inches_or_millimetres(one, refusal, units):
    text = "STATION,NAME,DATE,WESD\n" + "".join(
        f"USW00094847,Detroit,2001-01-0{day},50.8\n" for day in (1, 2, 3)
    )
    assert "--input-units in" in refusal(text, input_units=units)
    assert one(text, input_units="mm").values["swe_mm"].max() == 50.8
