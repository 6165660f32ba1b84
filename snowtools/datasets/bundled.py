"""Tables printed in the studies, shipped with the package. data/README.md credits each."""

from pathlib import Path
from typing import Any

import pandas as pd

from snowtools.files import shipped_folder


def bundled_path(name: str) -> Path:
    return shipped_folder("data") / name


def bundled_table(name: str, **options: Any) -> pd.DataFrame:
    """A CSV file under data/, whose leading '#' lines give its source."""
    return pd.read_csv(bundled_path(name), comment="#", encoding="utf-8", **options)
