"""The snow services' exports. Right values come with the samples, or were read off the files."""

import gzip
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from station_samples import told, zipped

from snowtools.datasets import load_records

SAMPLES = Path(__file__).parent / "samples"
DEPTH, SWE, INCH = "depth_mm", "swe_mm", 25.4

# Invented files: options, station, step, and one winter's maximum in mm.
INVENTED = {
    "bc_snow_courses.csv": ({}, "9Z01", "survey", 2020, SWE, 480),
    "cocorahs_total_swe.csv": ({}, "ZZ-AA-1", "daily", 2020, SWE, 8 * INCH),
    "code_columns.txt": ({}, "code_columns", "daily", 2020, SWE, 8 * INCH),
    "dwd_produkt_klima_tag.txt": ({}, "9001", "daily", 2020, DEPTH, 640),
    "ecad_SD_STAID000077.txt": ({}, "77", "daily", 2015, DEPTH, 490),
    "eccc_french.csv": ({}, "7000001", "daily", 2020, DEPTH, 640),
    "eccc_yearly": ({}, "7000001", "daily", 2020, DEPTH, 600),
    "eccc_yearly_new": ({}, "7000001", "daily", 2020, DEPTH, 600),
    "fmi_english.csv": ({}, "fmi_english", "daily", 2020, DEPTH, 640),
    "fmi_finnish.csv": ({}, "fmi_finnish", "daily", 2020, DEPTH, 640),
    "gsod.csv": ({}, "00001099999", "daily", 2020, DEPTH, 25.2 * INCH),
    "gsod.op": ({}, "00001099999", "daily", 2020, DEPTH, 25.2 * INCH),
    "gsom_emsd.csv": ({"input_units": "mm"}, "USW00000001", "survey", 2020, DEPTH, 600),
    "jma_sjis.csv": ({}, "架空", "daily", 2020, DEPTH, 640),
    "names_cp1251.csv": ({}, "Ольховка Нижняя", "daily", 2020, DEPTH, 640),
    "seklima.csv": ({}, "SN00001", "daily", 2020, DEPTH, 640),
    "swe_as_depth_we.csv": ({}, "swe_as_depth_we", "winter", 2020, SWE, 99),
    "winter_by_day_matrix.csv": (
        {"input_units": "depth=cm"}, "winter_by_day_matrix", "survey", 2020, DEPTH, 540
    ),
}  # fmt: skip
COL_DE_PORTE = {"input_units": "cm", "columns": {"depth": "HS_after_qc"}}
REAL = {
    "bc_snow_courses.csv.gz": ({}, "1A01", "survey", 1951, SWE, 528),
    "cdec_daily.txt": ({}, "cdec_daily", "daily", 2017, SWE, 53.76 * INCH),
    "cdo_inches_mansfield.csv.gz": (
        {"input_units": "in"}, "USC00435416", "daily", 1969, DEPTH, 149 * INCH
    ),
    "col_de_porte.txt.gz": (COL_DE_PORTE, "Col_de_porte", "daily", 1970, DEPTH, 3100),
    "dwd_produkt_klima_tag.txt": ({}, "5792", "daily", 2019, DEPTH, 6450),
    "ecad_SD_STAID000242.txt.gz": ({}, "242", "daily", 1985, DEPTH, 740),
    "eccc_geomet.csv.gz": ({}, "1173191", "daily", 1991, DEPTH, 2450),
    "eccc_marieville": ({}, "7024627", "daily", 1982, DEPTH, 1240),
    "fmi_english.csv.gz": ({}, "fmi_english", "daily", 1966, DEPTH, 810),
    "fmi_finnish.csv.gz": ({}, "fmi_finnish", "daily", 1966, DEPTH, 810),
    "jma_tokyo.csv": ({}, "東京", "daily", 2014, DEPTH, 270),
    "mansfield_by_day.csv": (
        {"input_units": "depth=in"}, "mansfield_by_day", "daily", 1969, DEPTH, 149 * INCH
    ),
    "seklima.xlsx": ({}, "SN11900", "daily", 2020, DEPTH, 610),
}  # fmt: skip


def assert_reads(path, options, station, step, winter, column, peak):
    network = load_records(path, **options)
    assert not network.failures
    assert len(network.records) == 1 or path.name.startswith("bc_")
    record = network.records[0]
    assert (record.station.id, record.step, record.flags) == (station, step, ())
    season = winter if step == "winter" else slice(f"{winter - 1}-10", f"{winter}-09")
    assert np.max(record.values.loc[season, column]) == pytest.approx(peak)


@pytest.mark.parametrize("name", INVENTED)
def test_invented_exports(name):
    assert_reads(SAMPLES / name, *INVENTED[name])


@pytest.mark.parametrize("name", REAL)
def test_real_exports(data, name):
    assert {path.name for path in (data / "exports").iterdir()} == set(REAL)
    assert_reads(data / "exports" / name, *REAL[name])


def test_every_snow_course_has_the_readings_that_pandas_finds(data):
    network = load_records(data / "snow_courses")
    assert (len(network.records), network.failures) == (207, {})
    for record in network.records:
        table = pd.read_csv(record.source.path, comment="#", header=None)[2:]
        expected = table.set_index(0).iloc[:, 2::3].astype(float).max(axis=1).dropna()
        swe = record.values[SWE].dropna()
        peaks = swe.groupby(swe.index.year + (swe.index.month >= 10)).max()
        assert peaks.to_dict() == pytest.approx({int(k): v * INCH for k, v in expected.items()})
        assert (record.step, record.flags) == ("survey", ())
        assert 36.9 < record.station.latitude < 41.1


COURSE = (
    "#\tSNOW COURSE/AERIAL MARKER 09Z01: Alder Flat, CO\nWater Year,Jan,Jan,Jan,Apr,Apr,Apr\n"
    + 2 * ",Snow Water Equivalent Collection Date,Snow Depth (in),Snow Water Equivalent (in)"
    + "\n1990,Dec 29,10,2,Mar 30,40,12\n1991,,,,Jul 01,,9\n1992,Jan 02,5,1,,20,7\n"
)


def test_a_snow_course_is_dated_by_its_visits(one):
    record = one(COURSE)
    dates = ["1989-12-29", "1990-03-30", "1991-04-01", "1992-01-02", "1992-04-01"]
    assert list(record.values.index) == list(pd.to_datetime(dates))
    assert (record.values[SWE] / INCH).tolist() == pytest.approx([2, 12, 9, 1, 7])
    assert (record.station.id, record.step) == ("09Z01_CO_SNOW", "survey")
    assert told(record, "2 readings with no date, or with one far from")


def days(header, *cells, date="2020-01-{:02}", delimiter=","):
    rows = (f"{date.format(day)}{delimiter}{cell}\n" for day, cell in enumerate(cells, 1))
    return f"{header}\n{''.join(rows)}"


CDEC = "STATION_ID,SENSOR_TYPE,DATE TIME,VALUE,DATA_FLAG,UNITS"
JMA = "年月日,最深積雪(cm),最深積雪(cm)\n,,品質情報"
NRCS = "#\tSNOTEL 415: Copper, CO\nDate,Snow Depth (cm),Snow Depth QC Flag"
ECCC = "Date/Time,Total Snow Flag,Snow on Grnd (cm),Snow on Grnd Flag"


@pytest.mark.parametrize(
    ("content", "centimetres", "note"),
    [
        (days(ECCC, "M,5,E", ",,T", ",9,M"), [5, 0], "kept (estimated): 1"),
        (days(JMA, "5,8", "90,2", "--,8", "7,4"), [5, 0, 7], "left out (doubtful"),
        (days(NRCS, "5,V", "90,S", "6,E"), [5, 6], "suspect to NRCS"),
        (days("DATE,SOUID,SD,Q_SD", "1,5,0", "1,90,1", "1,-9999,9"), [5], "suspect to ECA&D"),
        (days("Date,Snow_Depth_Inches,Snow_Depth_Code", "1,r", "195,N"), [2.54], "in error"),
        (
            days(CDEC, "1,,INCHES", "9,v,INCHES", date="DAN,SNOW DP,202001{:02} 0000"),
            [2.54],
            "CDEC",
        ),
        (days("Vuosi,Kk,Pv,Lumensyvyys (cm)", -1, "-1.0", 3, date="2020,1,{}"), [0, 0, 3], "Read"),
        (
            days("Tid(norsk normaltid);Snødybde", -1, "-", 3, date="{:02}.01.2020", delimiter=";"),
            [0, 3],
            "order dmy",
        ),
        (days("DATE,SNDP", 999.9, 1.0), [2.54], "(in)"),
        (days("MESS_DATUM,STATIONS_ID,ASH_6,SH_TAG", "1,9,-999", "1,9,4"), [4], "'SH_TAG'"),
    ],
    ids=range(10),
)
def test_quality_codes_and_codes_for_no_snow(one, content, centimetres, note):
    record = one(content)
    assert (record.values[DEPTH] / 10).tolist() == pytest.approx(centimetres)
    assert told(record, note)


def test_minus_one_is_no_snow_only_where_the_provider_says_so(one):
    assert len(one(days("date,depth (cm)", -1, 2, 3)).values) == 2
    finnish = one("Vuosi,Kk,Pv,Lumensyvyys (cm),Ilman lämpötila (degC)\n2020,1,1,-1,-1\n")
    assert finnish.values.to_dict("list") == {DEPTH: [0], "tmean_c": [-1]}


def test_cdecs_monthly_readings_are_surveys(one):
    record = one(days(CDEC, *["1,,INCHES"] * 4, date="DAN,SNOW WC,2020{:02}01 0000"))
    assert (record.step, len(record.values)) == ("survey", 4)


def test_yearly_files_add_up_their_flags_and_one_without_snow_is_a_note(one):
    table = "Climate ID,Date/Time,Snow on Grnd (cm),Snow on Grnd Flag\n7000001,{}-01-01,{},E\n"
    depths = {2000: 5, 2001: 6, 2002: "", 2003: ""}
    record = one(zipped({f"{year}.csv": table.format(year, cm) for year, cm in depths.items()}))
    kept = [note for note in record.notes if note.startswith("Values kept")]
    assert kept == ["Values kept (estimated): 2 'Snow on Grnd (cm)'."]
    assert told(record, "No snow value in 2 files of this station (site.csv/2002.csv, site.csv")


def test_a_providers_unit_outranks_the_option(one):
    record = one(days("DATE,SNDP", 1), input_units="cm")
    assert record.values[DEPTH].tolist() == [INCH]
    assert told(record, "--input-units is not used")


def test_cocorahs_is_in_inches_unless_it_is_canadian_or_the_user_says_otherwise(one, refusal):
    table = "ObservationDate,StationNumber,TotalSnowDepth,TotalSnowSWE\n2020-01-01,{},10,20\n"
    assert told(one(table.format("CO-BO-1")), "usual ones are assumed")
    assert "--input-units depth=cm,swe=mm" in refusal(table.format("CAN-ON-1"))
    assert "--input-units in" in refusal(table.format("CO-BO-1"), input_units="metric")
    metric = one(table.format("CO-BO-1"), input_units="depth=cm,swe=mm")
    assert metric.values.iloc[0].tolist() == [100, 20]


def test_monthly_maxima_are_read_and_those_of_calendar_years_are_not(one, refusal):
    record = one("date,monthly max depth (cm)\n1999-12,4\n2000-01,9\n")
    assert record.values[DEPTH].to_dict() == {
        pd.Timestamp("1999-12-15"): 40,
        pd.Timestamp("2000-01-15"): 90,
    }
    assert "summary" in refusal("date,mean monthly max depth (cm)\n1999-12,4\n2000-01,9\n")
    yearly = "STATION,DATE,EMSD\nUSW00000001,1999,40\nUSW00000001,2000,50\n"
    assert "calendar year" in refusal(yearly, input_units="mm")
    assert "do not name their units" in refusal((SAMPLES / "gsom_emsd.csv").read_bytes())


def test_the_stations_of_one_jma_file_stay_apart(read):
    content = ",札幌,青森\n年月日,最深積雪(cm),最深積雪(cm)\n2020/1/1,5,7\n".encode("cp932")
    assert {r.station.id: r.values.iloc[0, 0] for r in read(content).records} == {
        "札幌": 50,
        "青森": 70,
    }


def test_a_dwd_archive_is_one_record(one):
    product = (SAMPLES / "dwd_produkt_klima_tag.txt").read_bytes()
    archive = zipped({"produkt_klima_tag.txt": product, "Metadaten_Geographie.txt": "a;b\n"})
    assert one(archive).station.id == "9001"


def test_yearly_gsod_files_get_their_zeros_once_joined(one):
    def year(number):
        dates = pd.date_range(f"{number}-01-01", f"{number}-12-31")
        depth = np.where(dates.month == 1, 4.0, 999.9)
        table = pd.DataFrame({"STATION": "0100", "DATE": dates, "TEMP": 20, "SNDP": depth})
        return gzip.compress(table.to_csv(index=False).encode())

    record = one(zipped({f"{n}/0100.csv.gz": year(n) for n in (2000, 2001)}))
    assert (record.values.loc["2001-02", DEPTH] == 0).all()
    assert told(record, "never records zero")
