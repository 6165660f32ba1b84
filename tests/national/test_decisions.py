import numpy as np
import pandas as pd
import pytest

from snowtools.datasets.study_labels import LABEL
from snowtools.errors import InputError
from snowtools.maxima.decisions import Decision, apply_decisions
from snowtools.maxima.decisions_file import extend_decisions, read_decisions
from snowtools.records import Record, Source, Station

VERSION = "# snowtools decisions format 1\n"
HEAD = VERSION + "station,element,first,last,decision,comment\n"
RECORD = Record(
    Station("a"),
    pd.DataFrame({"depth_mm": np.arange(6.0)}, pd.date_range("1970-01-01", periods=6)),
    Source("", ""),
)


def suspects(*stations):
    run = {"element": "depth", "first": "1970-01-02", "last": "1970-01-04", "screens": "a, b"}
    return pd.DataFrame([{"station": s, **run, "readings": 3, "largest_mm": 9.2} for s in stations])


def left(*arguments):
    return apply_decisions(RECORD, *arguments).record.values["depth_mm"].dropna().tolist()


def test_the_shorter_range_rules_and_the_user_overrules_the_study():
    inner, outer = Decision("a", "depth", 2, 2, "keep"), Decision("a", "depth", 1, 3, "remove")
    assert left([inner, outer]) == left([outer, inner]) == [0, 2, 4, 5]
    listed = np.array([("depth", day, 0, day != 0) for day in (0, 2, 5)], LABEL)
    assert left([], listed) == [0, 1, 3, 4]
    assert left([inner], listed) == [0, 1, 2, 3, 4]
    assert left([outer._replace(decision="")]) == RECORD.values["depth_mm"].tolist() == [*range(6)]


def test_a_decision_that_matches_nothing_is_reported():
    idle = [Decision("a", "swe", 1, 3, "remove"), Decision("a", "depth", 9, 9, "keep")]
    assert apply_decisions(RECORD, idle).idle == idle


def test_odd_station_names_come_back_and_stay_text(tmp_path):
    names, path = ["=1+1", "007", "#4", "'x", 'a,"b"', "Kütahya"], tmp_path / "d.csv"
    assert extend_decisions(path, suspects(*names)) == len(names)
    assert read_decisions(path) == [Decision(name, "depth", 1, 3, "") for name in names]
    assert "\n'=1+1," in path.read_text("utf-8")
    assert extend_decisions(path, suspects(*names)) == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_extending_keeps_every_byte_of_a_file_that_a_spreadsheet_saved(tmp_path, encoding):
    path = tmp_path / "d.csv"
    saved = (
        "# snowtools decisions format 1;;;;;\r\nWho;Decision;station;element;first;last\r\n"
        "Zoë – me;Remove;a;depth;19700102;1970-01-04\r\n;;;;;\r\n;keep;z;swe;19700101;"
    ).encode(encoding)
    path.write_bytes(saved)
    assert extend_decisions(path, suspects("a", "b")) == 1
    assert path.read_bytes().startswith(saved)
    assert [each[:5] for each in read_decisions(path)] == [
        ("a", "depth", 1, 3, "remove"),
        ("z", "swe", 0, 0, "keep"),
        ("b", "depth", 1, 3, ""),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,depth\n", "not a decisions file"),
        ("", "not a decisions file"),
        (HEAD.replace("format 1", "format 2"), "Upgrade"),
        (VERSION + "station,first\n", "needs the columns"),
        (HEAD + "a,depth,19700102,19700104,delete\n", "line 3: the decision is 'delete'"),
        (HEAD + "a,snow,19700102,19700104,keep\n", "depth or swe"),
        (HEAD + "a,depth,1/2/1970,,keep\n", "like 19980131"),
        (HEAD + "a,depth,19700230,,keep\n", "like 19980131"),
        (HEAD + "a,depth,19700104,19700102,keep\n", "Swap"),
        (HEAD + "a,depth,19700102,,keep\na,depth,19700102,,remove\n", "line 4: an earlier line"),
        (HEAD + 'a,depth,19700102,,keep,"oops\nb,depth,19700102,,remove\n', "quotation mark"),
    ],
)
def test_a_faulty_file_is_refused_and_not_touched(tmp_path, text, message):
    path = tmp_path / "d.csv"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        extend_decisions(path, suspects("c"))
    assert path.read_text(encoding="utf-8") == text
