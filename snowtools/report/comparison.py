"""The committee's comparison as a printable HTML file and as a table of sites."""

import pandas as pd

from snowtools.datasets.store import pinned_path
from snowtools.files import checksum
from snowtools.plots.committee import ComparisonFigure
from snowtools.records.csv_text import as_csv
from snowtools.report.page import grid, picture, render, scenario_toml
from snowtools.studies.committee import SAMPLE_STEP, Comparison
from snowtools.units import load_factor


def comparison_html(comparison: Comparison, units: str = "psf") -> str:
    sides = {"baseline": comparison.baseline, "proposal": comparison.proposal}
    assumptions = pd.DataFrame({name: side.describe(units) for name, side in sides.items()})
    headings = {name: f"{name} ({units})" for name in sides}
    headings |= {"change": "change (%)", "beta_50": "β of a 50-year load × 1.6"}
    return render(
        "comparison.html",
        title=f"Category {comparison.category} snow loads under two sets of assumptions",
        simulated=comparison.simulated,
        findings=comparison.findings(),
        effects=grid(comparison.effects),
        picture=picture(ComparisonFigure(comparison.sites).show(comparison, units)),
        assumptions=grid(assumptions.reset_index(names="")),
        states=grid(_in_units(comparison.by_state, units).rename(columns=headings)),
        data=_data(comparison),
        sample_step=SAMPLE_STEP,
        scenarios={name: scenario_toml(side.scenario) for name, side in sides.items()},
    )


def comparison_csv(comparison: Comparison, units: str = "psf") -> str:
    table = _in_units(comparison.sites, units).rename(columns={"change": "change_percent"})
    return as_csv(
        table.assign(category=comparison.category, unit=units, simulated=comparison.simulated)
    )


def _in_units(table: pd.DataFrame, units: str) -> pd.DataFrame:
    return table.assign(**(table[["baseline", "proposal"]] / load_factor(units)))


def _data(comparison: Comparison) -> dict[str, str]:
    sites = {"Sites": f"{len(comparison.sites):,}"}
    if comparison.simulated:
        return sites | {"Source": "simulated"}
    return sites | {
        "Source": "national_loads.csv, a working table of the study's authors; not ASCE 7-22",
        "SHA-256": checksum(pinned_path("pinned/national_loads.csv")),
    }
