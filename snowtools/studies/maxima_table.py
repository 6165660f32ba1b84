"""Inputs to winter maxima in the user's unit, with a row for each input that failed."""

from typing import Any

import pandas as pd

from snowtools.datasets import load_records
from snowtools.errors import InputError
from snowtools.maxima import WinterRules
from snowtools.studies.recipe import Settings, converted_maxima, maxima_in, reader_notes
from snowtools.studies.review import reviewed, season_notes


def maxima_table(
    inputs: Any,
    *,
    units: str,
    conversion: str | None,
    rules: WinterRules,
    decisions: str | None,
    **reading: str | None,
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The table, and the notes of the readers and the conversion."""
    network = load_records(inputs, **reading)
    review = reviewed(network.records, decisions)
    table, notes = converted_maxima(review.records, Settings(conversion=conversion, rules=rules))
    table = review.marked(table, rules)
    if network.failures:
        unread = {"site": list(network.failures), "reason": list(network.failures.values())}
        table = pd.concat([table, pd.DataFrame(unread).assign(kept=False)], ignore_index=True)
    if table["winter"].isna().all():
        raise InputError("\n".join(table["reason"].head(10)))
    notes += tuple(season_notes(network.records, rules))
    return maxima_in(table, units), (*review.notes, *reader_notes(network.records), *notes)
