"""Files that once gave a wrong load or none. The right values come with the files."""

from pathlib import Path

import pandas as pd
import pytest

from snowtools import design_loads
from snowtools.datasets import load_records
from snowtools.errors import InputError

INPUTS = Path(__file__).parent / "inputs"
INCH = 25.4


def peak(record, column, winter):
    season = winter if record.step == "winter" else slice(f"{winter - 1}-10", f"{winter}-09")
    return pd.Series(record.values.loc[season, column]).max()


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("new_snow", {}, "snowfall"),
        ("mean_depth", {}, "summary"),
        ("day_count", {}, "count of days"),
        ("soil_water", {}, "something other than"),
        ("no_snow_code", {}, "If -1 means no snow, give --no-snow-code -1"),
        ("unit_column", {"input_units": "cm"}, "in, but the option says cm"),
    ],
)
def test_refused(name, options, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load_records(INPUTS / f"{name}.csv", **options)
    assert "--column depth=" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "options", "load"),
    [
        ("new_snow_wins", {}, 7.953),
        ("month_pairs", {"input_units": "swe=in"}, 4.414),
        ("unit_column", {}, 11.159),
        ("unit_column", {"input_units": "cm", "override_file": True}, 2.806),
    ],
)
def test_loads(name, options, load):
    (row,) = design_loads(INPUTS / f"{name}.csv", units="kPa", **options).table.itertuples()
    assert (row.load_50, row.status) == (pytest.approx(load, abs=0.001), "ok")


@pytest.mark.parametrize(
    ("name", "options", "column", "winter", "millimetres"),
    [
        ("preamble", {}, "depth_mm", 2021, 610),
        ("preamble_blocks", {}, "depth_mm", 2021, 610),
        ("hour_column", {}, "depth_mm", 2021, 1230),
        ("day_of_year", {}, "swe_mm", 2021, 183),
        ("no_snow_code", {"no_snow_codes": -1}, "depth_mm", 2021, 610),
        ("jma_symbols", {}, "depth_mm", 2020, 610),
        ("jma_date_columns", {}, "depth_mm", 2020, 610),
    ],
)
def test_maxima(name, options, column, winter, millimetres):
    (record,) = load_records(INPUTS / f"{name}.csv", **options).records
    assert (peak(record, column, winter), record.flags) == (pytest.approx(millimetres), ())


def test_rows_of_maxima_and_medians_are_no_stations():
    network = load_records(INPUTS / "summary_rows.csv", input_units="swe=mm")
    assert [record.station.id for record in network.records] == ["Alder", "Birch", "Cedar"]


def test_two_true_winters_of_99_cm_are_flagged_and_a_decision_settles_them(tmp_path):
    path = INPUTS / "true_99_cm.csv"
    (lower := tmp_path / path.name).write_text(
        path.read_text("utf-8").replace(",99", ",98.99"), "utf-8"
    )
    (row,) = design_loads(path).table.itertuples()
    assert row.rtl_II == pytest.approx(design_loads(lower).table["rtl_II"].item(), rel=0.001)
    assert "1997, 2011 (missing-value code)" in row.reason

    def decided(decision):
        rows = (f"true_99_cm,depth,{year}-01-01,{year}-01-01,{decision}\n" for year in (1997, 2011))
        (file := tmp_path / "d.csv").write_text(
            "# snowtools decisions format 1\nstation,element,first,last,decision\n" + "".join(rows),
            "utf-8",
        )
        return design_loads(path, decisions=file).table.iloc[0]

    assert decided("keep")[["rtl_II", "status"]].tolist() == [row.rtl_II, "ok"]
    assert decided("remove")["rtl_II"] == pytest.approx(39.6, abs=0.05)


@pytest.mark.parametrize(
    ("name", "options", "column", "winter", "millimetres"),
    [
        ("nrcs_month_pairs.csv.gz", {"input_units": "in"}, "swe_mm", 2023, 21.4 * INCH),
        ("metloom_cdec.csv", {}, "depth_mm", 2019, 145 * INCH),
        ("csas_hourly.csv.gz", {}, "depth_mm", 2023, 2605),  # as pandas finds it
    ],
)
def test_real_layouts(data, name, options, column, winter, millimetres):
    network = load_records(data / "layouts" / name, **options)
    assert not network.failures
    assert not any(record.flags for record in network.records)
    assert peak(network.records[0], column, winter) == pytest.approx(millimetres)


def test_the_alps_monthly_maxima_are_read_as_supplied(data):
    path = data / "alps/data_monthly_IT_TN.csv.gz"
    network = load_records(path, columns={"depth": "HSmax"}, input_units="cm")
    expected = 10 * pd.read_csv(path).groupby("Name")["HSmax"].max()
    assert {r.station.id: r.values["depth_mm"].max() for r in network.records} == pytest.approx(
        expected.to_dict()
    )
    assert not any(record.flags for record in network.records)


def test_the_command_line_takes_codes_and_its_report_repeats_them(run, tmp_path):
    rows = (
        f"{1981 + n},{'-1' if n == 3 else 999 if n == 5 else 30 + n * 37 % 53}\n" for n in range(40)
    )
    (path := tmp_path / "a.csv").write_text("winter,depth (in)\n" + "".join(rows), "utf-8")
    options = "--input-units cm --missing-code 999 --no-snow-code -1 --override-file"
    run("report", path, *options.split(), "--out", tmp_path / "a.html")
    assert options in (tmp_path / "a.html").read_text("utf-8")


def test_unknown_words_flag_the_load_and_are_told_with_the_maxima(run, tmp_path):
    text = (INPUTS / "new_snow.csv").read_text("utf-8").replace("fresca", "nuova")
    (path := tmp_path / "a.csv").write_text(text, "utf-8")
    (row,) = design_loads(path, units="kPa").table.itertuples()
    assert (row.load_50, row.status) == (pytest.approx(1.255, abs=0.001), "flagged")
    assert row.reason.endswith('--column "depth=Altezza neve nuova (cm)"')
    assert row.reason in " ".join(run("maxima", path).stderr.split())
