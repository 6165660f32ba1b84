"""What a table is taken to mean, and when it is refused."""

import datetime

import numpy as np
import pandas as pd
import pytest
from station_samples import told, workbook

from snowtools.errors import SettingError, SnowtoolsWarning
from snowtools.records import read_records

MM_PER_KPA = 1000 / 9.80665


@pytest.mark.parametrize(
    ("heading", "column", "millimetres"),
    [
        ("depth_cm", "depth_mm", 20),
        ("Snow Depth [in]", "depth_mm", 50.8),
        ('Depth (")', "depth_mm", 50.8),
        ("snow depth in inches", "depth_mm", 50.8),
        ("Snow depth in cm", "depth_mm", 20),
        ("MaxSnowDepth (m)", "depth_mm", 2000),
        ("Schneehöhe (cm)", "depth_mm", 20),
        ("Kar Kalınlığı (cm)", "depth_mm", 20),
        ("Snow on Grnd (cm)", "depth_mm", 20),
        ("Total snow depth (ft)", "depth_mm", 609.6),
        ("Ft Collins depth (cm)", "depth_mm", 20),
        ("SWE (0.1 mm)", "swe_mm", 0.2),
        ("SWE (mm w.e.)", "swe_mm", 2),
        ("Depth of water equivalent (in)", "swe_mm", 50.8),
        ("SWE kg/m²", "swe_mm", 2),
        ("load_kPa", "swe_mm", 2 * MM_PER_KPA),
        ("kPa", "swe_mm", 2 * MM_PER_KPA),
        ("Load K Pa", "swe_mm", 2 * MM_PER_KPA),
        ("Ground snow load (kN/m²)", "swe_mm", 2 * MM_PER_KPA),
        ("load (Pa)", "swe_mm", 0.002 * MM_PER_KPA),
        ("pg (lb/ft2)", "swe_mm", 2 * 4.882428),
    ],
)
def test_headings(one, heading, column, millimetres):
    values = one(f"year;{heading}\n1999;2\n").values
    assert values.to_dict() == {column: {1999: pytest.approx(millimetres)}}


@pytest.mark.parametrize(
    "spelling", ["1999", "1998-99", "1998/1999", "1998–99", "98/99", "WY1999", "Winter 1998-99"]
)
def test_a_winter_is_named_for_the_year_in_which_it_ends(one, spelling):
    record = one(f"Season,load (kPa)\n{spelling},1\n")
    assert (record.step, list(record.values.index)) == ("winter", [1999])


def test_winters_that_excel_turned_into_dates(one):
    rows = [["Winter", "SWE mm"], ["1999-00", 1], [datetime.datetime(2001, 2, 1), 2]]
    assert list(one(workbook(a=rows)).values.index) == [2000, 2002]


def test_peaks_on_30_december_and_2_january_are_one_winters(one):
    dates = ["1998-02-01", "1998-12-30", "1999-01-02", "2000-02-10", "2001-03-01"]
    content = "date,max SWE (mm)\n" + "".join(f"{d},{n}\n" for n, d in enumerate(dates, 1))
    assert one(content).values["swe_mm"].to_dict() == {1998: 1, 1999: 3, 2000: 4, 2001: 5}


@pytest.mark.parametrize("header", ["load_kPa", "max depth (mm)"])
def test_maxima_without_years_are_numbered(one, header):
    record = one(f"{header}\n1,9\n2,4\n0\n")
    assert (record.step, list(record.values.index)) == ("winter", [1, 2, 3])
    assert record.values.iloc[1, 0] / record.values.iloc[0, 0] == pytest.approx(2.4 / 1.9)
    assert told(record, "gives no years")


@pytest.mark.parametrize("header", ["Päivä", "", "time", "Day"])
def test_dates_under_any_heading_are_not_taken_for_maxima(one, header):
    assert one(f"{header},load_kPa\n2000-01-01,1\n2000-01-02,2\n2000-01-03,2\n").step == "daily"


def test_a_winter_of_missing_values_differs_from_a_winter_of_zeros(one):
    swe = one("year,SWE (mm)\n2000,-9999\n2001,0\n2002,T\n2003,M\n2004,5\n").values["swe_mm"]
    np.testing.assert_array_equal(swe, [np.nan, 0, 0, np.nan, 5])


@pytest.mark.parametrize(
    ("content", "units"),
    [
        ("year,Aspen (cm),Vail (cm)\n2000,1,2\n", "depth=cm"),
        ("year,Aspen,Vail,Notes\n2000,1,2,good\n", "depth=cm"),
        ("year,Aspen depth (cm),Vail depth (mm)\n2000,1,20\n", None),
        ("Maximum snow depth (cm)\nyear,Aspen,Vail,Average\n2000,1,2,1.5\n", None),
        ("Snow depth\nyear,Aspen,Vail\n,cm,mm\n2000,1,20\n", None),
        ("site,year,depth,unit\nAspen,2000,1,cm\nVail,2000,20,mm\n", None),
        ("site,year,depth\nAspen,2000,1 cm\nVail,2000,20mm\n", None),
        ("site,year,variable,value\nAspen,2000,depth_cm,1\nVail,2000,depth_cm,2\n", None),
        ("site,year,value\nAspen,2000,1\nVail,2000,2\n", "depth=cm"),
        ("site,year,depth_cm\nAspen,1999,\n,2000,1\nVail,2000,2\n", None),
        ("id,site,year,depth_cm\n1,Aspen,1999,\n2,ASPEN ,2000,1\n3,Vail,2000,2\n", None),
        (
            workbook(
                About=[["Collected by the ski patrol"]],
                Aspen=[["year", "depth_cm"], [2000, 1]],
                Vail=[[], [None, "year", "depth_cm"], [None, 2000, 2]],
            ),
            None,
        ),
    ],
    ids=range(12),
)
def test_layouts_of_several_stations(read, content, units):
    network = read(content, input_units=units)
    depths = {r.station.id: r.values.loc[2000, "depth_mm"] for r in network.records}
    assert (depths, network.failures) == ({"Aspen": 10, "Vail": 20}, {})


def test_units_for_each_quantity(one):
    both = one("year,depth,swe\n2000,100,300\n", input_units="depth=cm, swe=mm")
    assert both.values.iloc[0].tolist() == [1000, 300]


def test_position_and_elevation_columns(one):
    table = "year,lat,lon,elevation%s,load_psf\n2000,39.5,260.1,1000,20\n"
    station = one(table % " (ft)").station
    assert (station.latitude, station.longitude, station.elevation_m) == pytest.approx(
        (39.5, -99.9, 304.8)
    )
    assert np.isnan(one(table % "").station.elevation_m)
    assert told(one(table % ""), "(m) or (ft)")


def test_winters_marked_as_not_kept_stay_out(one):
    record = one("site,winter,load,kept,unit\nA,2000,1,True,kPa\nA,2001,0.1,False,kPa\n")
    assert record.values["swe_mm"].to_dict() == pytest.approx({2000: MM_PER_KPA})


def test_a_row_of_totals_is_no_station_and_no_winter(one):
    record = one("site,rank,load_kPa\nA,1,1\nA,2,2\nTotal,3,3\n")
    assert len(record.values) == 2
    assert told(record, "left out: 'Total'")


def test_a_name_stays_one_name_in_a_file_of_two_encodings(one):
    content = "site,year,swe_mm\nKütahya,2000,1\n".encode() + "Kütahya,2001,2\n".encode("cp1252")
    assert one(content).station.id == "Kütahya"


def test_hourly_values_give_each_days_largest(one):
    rows = "".join(f"2000-01-0{d} {h:02}:00,{d * h},1\n" for d in (1, 2, 3) for h in (6, 12))
    values = one("time,depth_mm,precipitation_mm\n" + rows).values
    assert values.to_dict("list") == {"depth_mm": [12, 24, 36]}


def test_occasional_readings_are_a_survey(one):
    record = one("date,swe_mm\n2000-01-29,1\n2000-02-27,2\n2000-03-30,3\n2001-01-31,1\n")
    assert record.step == "survey"


@pytest.mark.parametrize("name", ["<script>", "=1+1", "$x_{", "#1", "NA", "007"])
def test_names_stay_text(one, name):
    assert one(f"site,year,load_kPa\n{name},2000,1\n").station.id == name


def test_a_bad_station_does_not_stop_its_neighbour(read, tmp_path):
    content = "site,year,load_kPa\ngood,2000,1\nbad,2000,-1\nworse,2000,much\n"
    network = read(content)
    assert [record.station.id for record in network.records] == ["good"]
    assert "negative" in network.failures["bad"]
    assert "line 4" in network.failures["worse"]
    (path := tmp_path / "three.csv").write_text(content, encoding="utf-8")
    with pytest.warns(SnowtoolsWarning, match="was not read"):
        assert len(read_records(path)) == 1


def test_a_station_that_never_records_zero(one):
    dates = pd.date_range("2000-10-01", "2003-09-30")
    depth = pd.Series(np.where((dates.month == 1) & (dates.year != 2002), 100, np.nan), dates)
    table = pd.DataFrame({"depth_mm": depth, "tmax_c": 1.0}).drop(pd.Timestamp("2001-03-01"))
    record = one(table.to_csv(index_label="date"))
    filled = record.values["depth_mm"]
    assert (filled["2001-02"] == 0).all()
    assert "2001-03-01" not in filled  # Nobody observed.
    assert filled["2001-10":"2002-09"].isna().all()
    assert told(
        record, f"never records zero depth. In winters with a depth report, {730 - 63} days"
    )

    alone = one(table[["depth_mm"]].to_csv(index_label="date"))
    assert len(alone.values) == 62
    assert told(alone, "Days without a depth stay missing")


AMBIGUOUS = "date,depth_mm\n01/02/2000,1\n02/02/2000,2\n03/02/2000,3\n"


def test_the_option_settles_day_and_month(one, refusal):
    assert "--date-order dmy or --date-order mdy" in refusal(AMBIGUOUS)
    assert one(AMBIGUOUS, date_order="dmy").values.index[2] == pd.Timestamp("2000-02-03")
    assert "'13/02/2000'" in refusal(AMBIGUOUS + "13/02/2000,4\n", date_order="mdy")


MONTHS = "".join(f"2000-{month:02}-01,{month}\n" for month in range(1, 13))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (" \n\n", "empty"),
        ("Dear colleague,\nhere is the file.\n", "format is not known"),
        ("date,depth_cm\n", "no data under the header"),
        (bytes(range(256)), "not text"),
        ("<!DOCTYPE html><title>503</title>", "web page"),
        (b"\xd0\xcf\x11\xe0\0", "Save it as .xlsx"),
        (b"GRIB\0\0", "snowtools grid"),
        (workbook(a=[["year", "load_kPa"], [2000, 1]])[:-40], "damaged"),
        ("date,depth\n2000-01-01,1\n", "--input-units"),
        ("year,Aspen,Vail\n2000,1,2\n", "--input-units depth="),
        ("year,depth (kPa)\n2000,1\n", "the unit 'kPa'"),
        ("year,load (in)\n2000,1\n", "the unit 'in'"),
        ("year,depth (10 cm)\n2000,1\n", "the unit '10 cm'"),
        ("year,depth (cm or mm)\n2000,1\n", "the unit 'cm or mm'"),
        ("year,depth_cm,depth_in\n2000,1,2\n", "same quantity"),
        ("year,depth (m)\n2000,150\n", "more than any on record"),
        ("date,snowfall (cm)\n2000-01-01,1\n", "snowfall"),
        ("date,New snow depth (cm)\n2000-01-01,1\n", "snowfall"),
        ("year,Total snow (in)\n2000,80\n", "snowfall"),
        ("Seasonal snowfall (in)\nyear,Aspen,Vail\n2000,1,2\n", "snowfall"),
        ("Daily snowfall\ndate,depth (in)\n2000-01-01,1\n", "snowfall"),
        ("New snow depth (cm)\ndate,depth\n2000-01-01,1\n", "snowfall"),
        ("year,mean depth (cm)\n2000,1\n", "summary"),
        ("Winter averages\nyear,depth (cm)\n2000,1\n", "means or totals"),
        ("date,depth_cm\n2000-01,1\n2000-02,2\n", "monthly summaries"),
        ("date,depth_cm\n" + MONTHS, "monthly summaries"),
        ("year,month,depth_cm\n2000,1,1\n2000,2,2\n", "monthly summaries"),
        ("Snow depth (cm)\nyear,Jan,Feb,Mar\n2000,1,2,3\n", "monthly summaries"),
        ("depth_cm\n1\n2\n3\n", "daily or yearly"),
        ("load_kPa\n" + "1\n" * 365, "daily or yearly"),
        ("Päivä,load_kPa\n1,2\n2,3\n", "daily or yearly"),
        ("return period,load (psf)\n10,20\n50,30\n", "daily or yearly"),
        ("daily max depth (cm)\n1\n2\n", "daily or yearly"),
        ("year,depth (dm)\n2000,1\n", "the unit 'dm'"),
        ("day,load_kPa\n1,1\n2,2\n", "dates are incomplete"),
        ("year,load_kPa\n2000,1\n2000,2\n", "more than once"),
        ("date,depth_cm,Ort\n2000-01-01,1,A\n2000-01-01,2,B\n", "'site' column"),
        ("year,load_kPa\n2000,1\n2001-03,2\n", "line 3: '2001-03' is not a winter"),
        ("date,depth_cm\n2001-02-28,1\n2001-02-29,2\n", "line 3: '2001-02-29' is not a date"),
        ("year,load_kPa\n2000,1\n2001,2,5\n", "line 3 has 3 cells"),
        ('year,load_kPa,note\n2000,1,"deep\n2001,2,\n2002,3,\n', "quotation mark"),
        ("year;load_Pa\n2000;1.250\n2001;980\n", "thousands separator"),
        ("year\tload_Pa\n2000\t1,250\n", "thousands separator"),
        ("year,depth_cm\n2000,12M\n", "'12M' is not a number"),
        ("year,depth_cm\n2000,1e999\n", "not a number"),
        ("date,depth_cm\n2000-01-01,1\ndate,depth_in\n2000-01-02,1\n", "line 3"),
        ("site,year,load_kPa\nA,2000,1\nA,2001,1\n,2002,1\n", "line 4 names no station"),
        ("date,depth_cm\n2000-01-01,-1\n2000-01-02,-2\n", "negative"),
        (
            workbook(
                a=[["date", "swe_mm"], [datetime.datetime(2000, 12, 1), 1], ["13/01/2000", 1]]
            ),
            "swapped day and month",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_refusals_name_the_cause(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    "options", [{"input_units": "furlongs"}, {"input_units": "depth=kPa"}, {"date_order": "dym"}]
)
def test_impossible_options(read, options):
    with pytest.raises(SettingError, match=r"--input-units|--date-order"):
        read(AMBIGUOUS, **options)
