"""Results as sentences."""

import pandas as pd

from snowtools.reliability.scenario import CATEGORIES


def loads_in_words(row: pd.Series) -> str:
    """One row of a table of design loads."""
    if row["status"] == "failed":
        return f"{row['site']} has no loads: {row['reason']}."
    decimals = 1 if row["unit"] == "psf" else 3
    targeted = ", ".join(f"{name} {row[f'rtl_{name}']:.{decimals}f}" for name in CATEGORIES)
    text = (
        f"50-year load {row['load_50']:.{decimals}f} {row['unit']} from {row['winters']} winters. "
        f"Targeted loads by risk category: {targeted} {row['unit']}."
    )
    return f"{text}\nFlagged: {row['reason']}." if row["reason"] else text
