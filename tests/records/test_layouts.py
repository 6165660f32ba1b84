"""Tables that are not one row for each time of one station, and stations in several files."""

import datetime

import pandas as pd
import pytest
from station_samples import told, workbook, zipped

from snowtools.datasets import load_records
from snowtools.records import limits

PEAKS = {"1998-12-30": 10, "1998-12-31": 20, "1999-01-01": 30, "1999-01-02": 40}
EXCEL_DAYS = [datetime.datetime(2024, m, d) for m, d in ((12, 30), (12, 31), (1, 1), (1, 2))]


def depths(record):
    return {str(time)[:10]: value for time, value in record.values["depth_mm"].items()}


def peaks(network):
    assert not network.failures
    return {r.station.id: r.values["depth_mm"].max() for r in network.records}


@pytest.mark.parametrize(
    "content",
    [
        "year,12/30,12/31,1/1,1/2\n1998-1999,1,2,3,4\nAverage,9,9,9,9\n",
        "Jahr;30.12.;31.12.;1.1.;2.1.;Max\n1998/99;1;2;3;4;99\n",
        "winter,Dec 30,Dec 31,Jan 1,Jan 2\n,cm,cm,cm,cm\n1999,1,2,3,4\n",
        workbook(a=[["year", *EXCEL_DAYS], ["1998-99", 1, 2, 3, 4]]),
        "day,1999,2000,2001\n30-Dec,1,,\n31-Dec,2,,\n1-Jan,3,,\n2-Jan,4,,\n",
        "month,day,1999,2000,2001\n12,30,1,,\n12,31,2,,\n1,1,3,,\n1,2,4,,\n",
        f"year,month,{','.join(map(str, range(1, 32)))}\n1998,12{',' * 29},1,2\n1999,1,3,4\n",
        f"site,{','.join(PEAKS)}\nAspen,1,2,3,4\n",
        "winter,day,Dec,Jan,Feb\n1999,1,,3,\n1999,2,,4,\n1999,30,1,,99\n1999,31,2,,\n",
    ],
    ids=range(9),
)
def test_a_column_for_each_day_or_winter_is_one_station(one, content):
    assert depths(one(content, input_units="depth=cm")) == PEAKS


def test_a_row_for_each_station(read):
    content = "Greatest snow depth (cm)\nstation,1990,1991,1992\nAspen,1,2,3\nVail,4,5,6\n"
    assert peaks(read(content)) == {"Aspen": 30, "Vail": 60}


def test_a_column_for_each_months_maximum(one):
    record = one("Maximum snow depth (cm)\nwinter,Dec,Jan,Feb,Annual\n1999,1,2,3,3\n")
    assert depths(record) == {"1998-12-15": 10, "1999-01-15": 20, "1999-02-15": 30}


@pytest.mark.parametrize(
    ("header", "cause"),
    [("11,12,1,2,3", "numbered"), ("Feb 1,Dec 1,Mar 1,Jan 1,Apr 1", "out of order")],
)
def test_columns_whose_dates_are_unclear(refusal, header, cause):
    assert cause in refusal(f"year,{header}\n1999,1,2,3,4,5\n", input_units="depth=cm")


def test_a_column_of_maxima_beside_the_months_is_read_itself(one):
    table = "winter,Dec,Jan,Feb,{}\n1999,1,2,3,4\n"
    assert depths(one(table.format("max depth (cm)"))) == {"1999": 40}
    assert depths(one(table.format("x (cm)"), columns={"depth": "x"})) == {"1999": 40}


def test_a_second_header_with_other_days_is_refused(refusal):
    content = "year,Dec 1,Jan 5,Feb 9\n1999,1,2,3\nyear,Jan 5,Feb 9,Mar 3\n2000,1,2,3\n"
    assert "line 3 is another header" in refusal(content, input_units="depth=cm")


def test_an_unfolded_table_is_held_to_the_limits(refusal, monkeypatch):
    content = "year,12/30,12/31,1/1,1/2\n" + "1999,1,2,3,4\n" * 100
    monkeypatch.setattr(limits, "MAX_ROWS", 300)
    assert "more than 300 rows" in refusal(content, input_units="depth=cm")


HEADER, FIRST, SECOND = "year,depth (cm)\n", "1990,1\n1991,2\n", "1992,3\n1993,4\n"


@pytest.mark.parametrize(
    "content",
    [
        f"Aspen\n{HEADER}{FIRST}\nVail\n{HEADER}{SECOND}",
        f"Aspen\n{HEADER}{FIRST}Vail\n{SECOND}",
        f"{HEADER}Aspen,\n{FIRST}Vail,\n{SECOND}",
        f"Our records\nStation: Aspen\n{HEADER}{FIRST}Mean,1.5\nStation:,Vail\n{HEADER}{SECOND}",
        f"# Aspen\n{HEADER}{FIRST}# Vail\n{HEADER}{SECOND}",
        f"Aspen snow depth (cm)\nyear,value\n{FIRST}Vail snow depth (mm)\nyear,value\n1990,40\n",
        f"Aspen 1990\n{HEADER}1990,1\nVail 1990\n{HEADER}1990,4\nAspen 1991\n{HEADER}1991,2\n",
    ],
    ids=range(7),
)
def test_titled_blocks_are_stations(read, content):
    assert peaks(read(content)) == {"Aspen": 20, "Vail": 40}


@pytest.mark.parametrize("names", [("17074", "17090"), ("A1", "B2"), ("17074 Kars", "17090 Van")])
def test_blocks_titled_by_numbers(read, names):
    content = f"{names[0]},\n{HEADER}{FIRST}{names[1]},\n{HEADER}{SECOND}"
    assert peaks(read(content)) == dict(zip(names, (20, 40), strict=True))


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}{FIRST}{HEADER}{SECOND}",
        f"Aspen page 1\n{HEADER}{FIRST}Aspen page 2\n{HEADER}{SECOND}",
        f"Aspen\n{HEADER}{FIRST}Gauge replaced in the summer\n{SECOND}",
    ],
    ids=range(3),
)
def test_pages_and_remarks_do_not_divide_a_station(one, content):
    assert len(one(content).values) == 4


def test_titles_that_begin_alike_are_still_two_stations(read):
    titles = ("Utah\nAlta", "Colorado\nAspen", "Colorado\nVail")
    content = "".join(f"{title}\n{HEADER}{1990 + n},{n}\n" for n, title in enumerate(titles))
    assert peaks(read(content)) == {"Utah Alta": 0, "Colorado Aspen": 10, "Colorado Vail": 20}


def test_too_many_blocks(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATIONS_IN_FILE", 3)
    assert "more than 3 stations" in refusal("".join(f"S{n}\n{HEADER}{FIRST}" for n in range(4)))


def test_station_names_above_repeated_headings(read):
    content = ",Aspen,,Vail,\ndate,depth (cm),SWE (mm),depth (cm),SWE (mm)\n2000-01-01,1,2,3,4\n"
    assert peaks(read(content)) == {"Aspen": 10, "Vail": 30}


def january(year, depth=5, site=""):
    rows = (f"{site and site + ','}{year}-01-{day:02},{depth}\n" for day in range(1, 21))
    return f"{site and 'site,'}date,depth_cm\n{''.join(rows)}"


def saved(folder, files):
    for name, text in files.items():
        (path := folder / name).parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return {r.station.id: len(r.values) for r in load_records(folder).records}


@pytest.mark.parametrize(
    ("files", "stations"),
    [
        (
            {"a.csv": january(2000, site="Aspen"), "b.csv": january(2001, site="Aspen")},
            {"Aspen": 40},
        ),
        ({"aspen_2000.csv": january(2000), "aspen_2001.csv": january(2001)}, {"aspen": 40}),
        ({"vail/2000.csv": january(2000), "vail/2001.csv": january(2001)}, {"vail": 40}),
        # Stations' numbers, namesakes in two folders, and namesakes that disagree:
        ({"s_2050.csv": january(2000), "s_2051.csv": january(2001)}, {"s_2050": 20, "s_2051": 20}),
        ({"a/x_2000.csv": january(2000), "b/x_2001.csv": january(2001)}, {"x": 20, "x (2)": 20}),
        ({"p.csv": january(2000, 1, "A"), "q.csv": january(2000, 2, "A")}, {"A": 20, "A (2)": 20}),
    ],
    ids=range(6),
)
def test_which_files_are_one_station(tmp_path, files, stations):
    assert saved(tmp_path, files) == stations


def test_a_year_without_a_value_fails_only_if_it_is_alone(tmp_path):
    files = {"a_2000.csv": january(2000), "a_2001.csv": january(2001, "")}
    saved(tmp_path, files | {"b_2001.csv": january(2001, "")})
    network = load_records(tmp_path)
    assert list(network.failures) == [str(tmp_path / "b_2001.csv")]
    assert told(network.records[0], "a_2001.csv")


def test_namesakes_far_apart_stay_apart(tmp_path):
    table = "site,lat,lon,year,depth_cm\nSpringfield,{},-90,{},1\n"
    assert (
        len(saved(tmp_path, {"a.csv": table.format(40, 1990), "b.csv": table.format(42, 1991)}))
        == 2
    )


def test_a_sheet_for_each_year(one):
    sheets = {
        str(year): [
            ["date", "depth_cm"],
            *([day, 1] for day in pd.date_range(str(year), periods=5)),
        ]
        for year in (2000, 2001)
    }
    record = one(workbook(**sheets), "aspen.xlsx")
    assert (record.station.id, len(record.values)) == ("aspen", 10)


def test_a_conflict_between_a_stations_files_is_named(one):
    table = "Climate ID,Date/Time,Snow on Grnd (cm)\n7000001,2000-01-01,{}\n7000001,{},7\n"
    record = one(
        zipped({"a.csv": table.format(5, "2000-01-02"), "b.csv": table.format(9, "2000-01-03")})
    )
    assert record.values["depth_mm"].tolist() == [50, 70, 70]
    assert told(record, "differ on 1 date (2000-01-01)")
    assert told(record, "instead of site.csv/b.csv")
