"""What `lessons.check` tells a student."""

import numpy as np
import pandas as pd
import pytest

from snowtools.lessons.exercises import check

WINTERS = pd.Series([1.0, 2.0], index=[2001, 2002])


@pytest.mark.parametrize(
    ("yours", "expected", "says"),
    [
        (..., 1, "Not tried yet: it."),
        (None, WINTERS, "Not tried yet: it."),
        ([..., ...], WINTERS, "Not tried yet: it."),
        ([], WINTERS, "Not right: it is 0 numbers, and should be 2 numbers."),
        ([1, None], WINTERS, "Not right: it differs in 1 of 2 values. At 2002 it is nan"),
        ([1, 3], {"5 ft": 1, "9 ft": 2}, "Not right: it differs in 1 of 2 values. At 9 ft it is 3"),
        ([1, 2], {"5 ft": 1, "9 ft": 2}, "Correct: it."),
        (100.9, 100, "Correct: it."),
        (np.array([100.0]), 100, "Correct: it."),
        (WINTERS[::-1], WINTERS, "Correct: it."),
        ([1, np.nan], [1, np.nan], "Correct: it."),
        (101.1, 100, "Not right: it is 101.1, and should be 100. Think."),
        (50, 100, "Not right: it is 50, and should be 100. Half."),
        (np.nan, 100, "Not right: it is nan, and should be 100."),
        (0.001, 0, "Not right: it is 0.001, and should be 0."),
        ([100, 100], 100, "Not right: it is 2 numbers, and should be one number."),
        (1.0, [1, 1], "Not right: it is one number, and should be 2 numbers."),
        ("many", 100, "Not right: it is of type str, and should be one number."),
        (len, WINTERS, "Not right: it is of type builtin_function_or_method, and should be 2"),
        ([1, 3], WINTERS, "Not right: it differs in 1 of 2 values. At 2002 it is 3, and should"),
        (WINTERS.iloc[:1], WINTERS, "Not right: it has no value for 2002."),
        (WINTERS, WINTERS.iloc[:1], "Not right: it should have no value for 2002."),
        (pd.concat([WINTERS] * 2), WINTERS, "Not right: it is 4 numbers, and should be 2"),
    ],
)
def test_says_what_is_wrong_and_raises_nothing(yours, expected, says, capsys):
    check(yours, expected, what="it", within=0.01, hint="Think.", mistakes={"Half.": 50})
    assert capsys.readouterr().out.startswith(says)


def test_shows_enough_digits_to_tell_two_numbers_apart(capsys):
    check(1.00002, 1.0)
    assert "is 1.00002, and should be 1." in capsys.readouterr().out
