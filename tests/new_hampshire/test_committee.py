import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from snowtools.errors import InputError
from snowtools.studies.new_hampshire import Answer, consensus
from snowtools.units import PSF

CASES = [
    ([10, 60, 60, 60, 65, 200], 60, "nearest 5"),
    ([60, 68, 90], 70, "nearest 5"),
    ([55, 60, Answer(60, 65), 65, 65, 65], 65, "the comments point up"),
    ([55, 60, Answer(60, 55), 65, 65, 90], 60, "the comments point down"),
    ([50, Answer(60, 65), 60, Answer(65, 60), 65, 70], 60, "dropped answers point down"),
    ([55, 60, 60, 65, 65, 75], 65, "dropped answers point up"),
    ([55, 60, 60, 65, 65, Answer(70, 65)], 60, "comments on the dropped answers point down"),
    ([55, 60, 60, 65, 65, 70], 65, "higher value"),
]


@pytest.mark.parametrize(("answers", "load", "rule"), CASES)
def test_each_rule_in_either_unit(answers, load, rule):
    team = consensus(answers)
    assert team.load == load
    assert rule in team.rule
    in_kpa = [
        Answer(a.load * PSF, a.perhaps * PSF) if isinstance(a, Answer) else a * PSF for a in answers
    ]
    assert consensus(in_kpa, units="kPa").load == pytest.approx(load * PSF)


@given(st.permutations([Answer(60, 55), Answer(60, 65), 60, 65, Answer(65, 60), 65]))
def test_the_tally_betrays_neither_names_nor_order(answers):
    team = consensus(dict(zip("ABCDEF", answers, strict=True)))
    assert team.tally.fillna(0).to_dict("list") == {
        "answer": [60, 60, 60, 65, 65, 65],
        "perhaps": [55, 0, 65, 60, 0, 0],
        "counted": [False, True, True, True, True, False],
    }
    assert list(team.tally.index) == list(range(6))
    assert team.load == 60


def test_a_table_states_its_unit_and_may_abstain():
    table = pd.DataFrame({"load": [3.0, 3.83, None, 5.0], "unit": "kPa"})
    assert consensus(table).load == 80


@pytest.mark.parametrize(
    "answers", [[], [60, 65], [60, 65, -5], [60, 65, float("nan")], [60, 65, "high"]]
)
def test_bad_answers(answers):
    with pytest.raises(InputError):
        consensus(answers)
