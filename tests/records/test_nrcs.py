import pandas as pd
import pytest
from station_samples import awdb_reply, told

PREAMBLE = "# Copper Mountain (415)\n# Colorado  SNOTEL Site - 10000 ft\n#\n"
DAYS = pd.date_range("2020-01-01", periods=120).strftime("%Y-%m-%d")
SNOTEL = "date,wteq_cm,snwd_cm\r\n" + "".join(f"{day},2.54,nan\r\n" for day in DAYS)


@pytest.mark.parametrize("prefix", ["", "Copper Mountain (415) "])
def test_a_metric_report_has_water_in_mm_and_depth_in_cm(one, prefix):
    record = one(
        f"{PREAMBLE}Date,{prefix}Snow Water Equivalent (mm) Start of Day Values,"
        f"{prefix}Snow Depth (cm) Start of Day Values\n2020-01-01,300,100\n"
    )
    assert record.values.iloc[0].to_dict() == {"depth_mm": 1000, "swe_mm": 300}
    assert (record.station.id, record.station.elevation_m) == ("415_CO_SNTL", 3048)


def test_a_report_uses_neither_changes_nor_medians_nor_accumulations(one):
    record = one(
        f"{PREAMBLE}Date,Change In Snow Water Equivalent (in),Snow Water Equivalent (in),"
        "Median Snow Water Equivalent (1991-2020) (in),Snow Water Equivalent % of Median,"
        "Precipitation Accumulation (in),Air Temperature Average (degF)\n"
        "2020-01-01,1,10,8,125,20,14\n"
    )
    assert record.values.iloc[0].to_dict() == pytest.approx({"swe_mm": 254, "tmean_c": -10})


@pytest.mark.parametrize(
    "table",
    [
        "Date,Copper Mountain (415) Snow Depth (in),New Fork Lake (661) Snow Depth (in)\n"
        "2020-01-01,1,2\n",
        "Date,Station Id,Station Name,Snow Depth (in)\n"
        "2020-01-01,415,Copper Mountain,1\n2020-01-01,661,New Fork Lake,2\n",
    ],
)
def test_a_report_of_several_stations(read, table):
    preamble = "#\tSNOTEL 415: Copper Mountain, CO\n#\tSNOTEL 661: New Fork Lake, WY\n"
    depths = {r.station.id: r.values.iloc[0, 0] for r in read(preamble + table).records}
    assert depths == {"415_CO_SNTL": 25.4, "661_WY_SNTL": 50.8}


def test_monthly_readings_are_surveys_and_monthly_averages_are_refused(one, refusal):
    report = PREAMBLE + "Date,Snow Water Equivalent (in)%s\nJan 1998,1\nFeb 1998,2\nMar 1998,3\n"
    assert one(report % " Start of Month Values").step == "survey"
    assert "monthly summaries" in refusal(report % "")


def test_a_reply_that_lacks_an_element_names_it(one, refusal):
    day = [{"date": "2020-01-01", "value": 2}]
    record = one(awdb_reply("415:CO:SNTL", WTEQ=day))
    assert record.values["swe_mm"].tolist() == [50.8]
    assert told(record, "no SNWD")
    assert "WTEQ" in refusal(awdb_reply("415:CO:SNTL", PREC=day))


def test_suspect_and_absent_values_of_a_reply_are_left_out(one):
    values = [
        {"date": "2020-01-01", "value": 30, "qcFlag": "V"},
        {"date": "2020-01-02", "value": 900, "qcFlag": "S"},
        {"date": "2020-01-03"},
    ]
    record = one(awdb_reply("415:CO:SNTL", unit="cm", SNWD=values))
    assert record.values["depth_mm"].tolist() == [300]
    assert told(record, "1 SNWD value left out")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[]", "no station"),
        ('{"error": "busy"}', "not a data reply"),
        ('[{"stationTriplet": "415:CO:SNTL", "da', "cut off"),
        ('[{"stationTriplet": "415:CO:SNTL", "data": [3]}]', "not laid out"),
        (awdb_reply("1:CO:SNTL", unit="", WTEQ=[{"date": "2020-01-01", "value": 2}]), "unit"),
        ("[" * 100_000, "damaged"),
    ],
    ids=range(6),
)
def test_bad_replies(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize("mark", ["", "Saved again\n"])
def test_snotel_files_with_a_cut_off_a_doubled_and_a_negative_row(one, mark):
    extra = "-23,9.9,9.9\r\n2020-01-05,2.54,30.48\r\n2020-06-01,-0.254,\r\n"
    record = one(mark + SNOTEL + extra, "415_CO_SNTL.csv.gz")
    assert (record.station.id, record.station.state) == ("415_CO_SNTL", "CO")
    assert record.values["swe_mm"].tolist() == [25.4] * 120
    assert record.values["depth_mm"].dropna().to_dict() == {pd.Timestamp("2020-01-05"): 304.8}
    assert all(told(record, text) for text in ("1 repeated row", "row", "1 negative"))
    assert told(record, "cut-off row" if not mark else "without a date")
