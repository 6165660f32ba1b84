"""What a change of assumptions does to the loads at every site of the national study."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from snowtools.errors import SettingError
from snowtools.reliability import Scenario, reliability_index, targeted_loads
from snowtools.reliability.scenario import CATEGORIES
from snowtools.reliability.uniform_hazard import fifty_year_design
from snowtools.studies.national.regional_shape import ShapeChange
from snowtools.units import PSF, load_factor
from snowtools.workbench.assumptions import OTHER_ASSUMPTIONS, Assumptions
from snowtools.workbench.words import load_text, number_text, state_name

SAMPLE_STEP = 8  # One assumption's own effect is measured at every eighth site.
FEWEST_SITES = 20  # for a state to be named in the headline


@dataclass(frozen=True)
class _Lever:
    label: str
    # A plausible change, to rank the assumptions before the user makes any.
    step: Callable = lambda old: old
    show: Callable = str


_LEVERS = {
    "betas": _Lever("Target β", lambda old: tuple(b + 0.25 for b in old), lambda v: f"{v[1]:g}"),
    "phi": _Lever("Resistance factor φ", lambda old: round(old - 0.05, 9)),
    "dead_load_kpa": _Lever("Dead load", lambda old: old + 5 * PSF, lambda v: f"{v / PSF:g} psf"),
    "resistance_bias": _Lever("Resistance bias", lambda old: round(old + 0.05, 9)),
    "resistance_cov": _Lever("Resistance COV", lambda old: round(old + 0.02, 9)),
    "ground_to_roof": _Lever(
        "Ground-to-roof model",
        lambda old: "national" if old == "colorado" else "colorado",
        lambda model: getattr(model, "name", model),
    ),
    "shape_limits": _Lever(
        "Shape limits",
        lambda old: (old[0], max(old[0], old[1] - 0.1)),
        lambda limits: "{:g} to {:g}".format(*limits),
    ),
}


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two sets of assumptions at the sites of one state, or of all if `state` is empty.

    `sites` has `baseline`, `proposal` and their `difference` in kPa, and `change` in per cent.
    What takes another solve is worked out only when it is asked for.
    """

    committee: "Committee"
    baseline: Assumptions
    proposal: Assumptions
    category: str
    state: str
    sites: pd.DataFrame

    @property
    def changed(self) -> bool:
        return self.proposal != self.baseline

    @property
    def column(self) -> int:
        return CATEGORIES.index(self.category)

    @property
    def target(self) -> float:
        return self.proposal.scenario.betas[self.column]

    @property
    def beta_50(self) -> np.ndarray:
        """The reliability of a 50-year load × 1.6 at each site, under the proposal."""
        # It does not depend on the target.
        betas = self.committee.fifty_year_betas(self.proposal.replace("betas", Scenario().betas))
        return betas[self.sites.index]

    @cached_property
    def by_state(self) -> pd.DataFrame:
        """Medians over each state's sites, the largest change of load first."""
        states = self.sites[self.sites["state"] != ""].groupby("state")
        medians = states[["baseline", "proposal", "difference", "change"]].median()
        medians.insert(0, "sites", states.size())
        return moving_most(medians.reset_index())

    @cached_property
    def effects(self) -> pd.DataFrame:
        """Each changed assumption on its own; or, if none is changed, a plausible step in each."""
        step = 1 if self.state else SAMPLE_STEP
        before, rows = self.sites["baseline"].to_numpy()[::step], []
        others = {name: _Lever(label) for name, label in OTHER_ASSUMPTIONS.items()}
        for name, lever in (_LEVERS | others).items():
            old = self.baseline.value(name)
            value = self.proposal.value(name) if self.changed else lever.step(old)
            if value == old:
                continue
            try:
                alone = self.baseline.replace(name, value)
            except SettingError:  # Possible only beside another change.
                after = np.full(len(before), np.nan)
            else:
                after = self.committee.loads(alone, self.state, step)[:, self.column]
            change = pd.Series(_percent_change(before, after)).abs().mean()
            size = pd.Series(after - before).abs().mean()
            rows.append((lever.label, f"{lever.show(old)} → {lever.show(value)}", size, change))
        columns = ["assumption", "changed alone", "difference", "change"]
        return moving_most(pd.DataFrame(rows, columns=columns))

    def spread(self, name: str) -> np.ndarray:
        """The 5th, 50th and 95th percentiles of a column of `sites`."""
        known = self.sites[name].dropna()
        return np.percentile(known, [5, 50, 95]) if len(known) else np.full(3, np.nan)

    def headline(self, units: str = "psf") -> list[str]:
        """The change, in load and in per cent. A large share of a small load never leads."""
        where = f"{len(self.sites):,} sites" + f" in {state_name(self.state)}" * bool(self.state)
        if not self.changed:
            return [f"All {where} are at the baseline."]
        loads = [
            load_text(kpa / load_factor(units), units, "+") for kpa in self.spread("difference")
        ]
        shares = [number_text(share, 1, "+") for share in self.spread("change")]
        lines = [
            f"Category {self.category} loads change by {shares[1]} % and {loads[1]} {units} at the "
            f"median of {where}. At nine sites in ten they change by {shares[0]} to {shares[2]} % "
            f"and {loads[0]} to {loads[2]} {units}."
        ]
        if not self.state and (most := self.states_in_words(units)):
            lines.append(f"The loads move most in {most}.")
        return lines

    def states_in_words(self, units: str) -> str:
        states = self.by_state
        most = states[(states["sites"] >= FEWEST_SITES) & (states["difference"] != 0)].head(3)
        return ", ".join(
            f"{state_name(row.state)} ({load_text(row.difference / load_factor(units), units, '+')}"
            f" {units}, {number_text(row.change, 1, '+')} %)"
            for row in most.itertuples()
        )

    def cautions(self) -> list[str]:
        old, new = (side.scenario.snow_factor for side in (self.baseline, self.proposal))
        unsolved = self.sites["difference"].isna().sum()
        return [
            f"The baseline's loads are for a load factor of {old:g} and the proposal's for {new:g},"
            " so a change of load is not the same change of strength."
        ] * (old != new) + [
            f"At {unsolved:,} sites no load reaches the target; they are left out."
        ] * bool(unsolved)

    def former_design(self) -> str:
        betas = self.beta_50[~np.isnan(self.beta_50)]
        low, median, high = np.percentile(betas, [5, 50, 95])
        return (
            f"A 50-year load × 1.6 gives β = {median:.2f} at the median site, {low:.2f} to "
            f"{high:.2f} at nine in ten, and misses {self.target:g} at "
            f"{100 * (betas < self.target).mean():.0f} % of the sites."
        )


class Committee:
    """Compares assumptions over `sites`, a table like `example_sites`, remembering recent work."""

    def __init__(self, sites: pd.DataFrame) -> None:
        self.sites = sites.reset_index(drop=True)
        self.simulated = bool(sites["simulated"].any())
        self._places = self.sites[["site", "name", "state", "latitude", "longitude", "elevation_m"]]
        self._rows = self.sites.groupby("state").indices | {"": np.arange(len(sites))}
        self._distribution = lru_cache(16)(ShapeChange(self.sites).within)
        self.loads = lru_cache(256)(self._solve)
        self.fifty_year_betas = lru_cache(32)(self._assess)

    def compare(
        self, baseline: Assumptions, proposal: Assumptions, category: str = "II", state: str = ""
    ) -> Comparison:
        rows, column = self._rows[state], CATEGORIES.index(category)
        before, after = (self.loads(each)[rows, column] for each in (baseline, proposal))
        sites = self._places.take(rows).assign(
            baseline=before,
            proposal=after,
            difference=after - before,
            change=_percent_change(before, after),
        )
        return Comparison(self, baseline, proposal, category, state, sites)

    def _solve(self, assumptions: Assumptions, state: str = "", step: int = 1) -> np.ndarray:
        sites = self._distribution(assumptions.shape_limits)[self._rows[state][::step]]
        return targeted_loads(sites, assumptions.scenario)

    def _assess(self, assumptions: Assumptions) -> np.ndarray:
        sites, scenario = self._distribution(assumptions.shape_limits), assumptions.scenario
        return reliability_index(sites, fifty_year_design(sites, scenario), scenario)


def moving_most(table: pd.DataFrame, by: str = "difference") -> pd.DataFrame:
    """The largest first, whether up or down."""
    return table.take(np.argsort(-np.abs(table[by].to_numpy(float)), kind="stable"))


def in_units(table: pd.DataFrame, units: str) -> pd.DataFrame:
    loads = table.columns.intersection(["baseline", "proposal", "difference"])
    return table.assign(**{name: table[name].to_numpy() / load_factor(units) for name in loads})


def _percent_change(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    return 100 * (after / np.where(before > 0, before, np.nan) - 1)
