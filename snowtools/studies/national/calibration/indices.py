"""Earlier calibrations of the snow load factor (as reviewed by Bean et al. 2021, §2.1)."""

import dataclasses
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.datasets.bundled import bundled_table
from snowtools.errors import SettingError, require_choice
from snowtools.reliability import Scenario, reliability_index, targeted_loads
from snowtools.reliability.first_order import INDEX_METHODS, Variable
from snowtools.reliability.scenario import CATEGORIES
from snowtools.studies.colorado.published import THREE_CLIMATES, printed_distributions

SNOW_TO_DEAD = np.linspace(0.5, 5, 19)
ELLINGWOOD, CODE_OF_1982, BENNETT = "Ellingwood 1980", "A58.1-1982", "Bennett 1988, worst case"
GALAMBOS, GALAMBOS_LIEL = "Galambos 2006", "Galambos 2006, Liel's resistance"
LEE_ROSOWSKY = "Lee and Rosowsky 2005"
_DEAD = Variable("normal", Scenario.dead_bias, Scenario.dead_cov)


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """A beam sized by phi Rn = dead_factor Dn + snow_factor Sn, as in the earlier calibrations.

    The dead load is normal, with bias 1.05 and COV 0.1. A bias is the mean over the nominal value.

    Parameters
    ----------
    snow_bias, snow_cov : float
        Of the roof's largest snow load in 50 years.
    snow_shape : {"normal", "lognormal", "type II"}
        That load's distribution.
    resistance_bias, resistance_cov : float
        Of the resistance.
    resistance_shape : {"normal", "lognormal", "type II"}
        Its distribution.
    phi : float, default 0.9
        The resistance factor.
    dead_factor, snow_factor : float, default 1.2 and 1.6
        The load factors.

    References
    ----------
    Bean et al. (2021), §2.1 and Eq. 2.1.
    """

    snow_bias: float
    snow_cov: float
    snow_shape: str
    resistance_bias: float
    resistance_cov: float
    resistance_shape: str
    phi: float = 0.9
    dead_factor: float = 1.2
    snow_factor: float = 1.6

    def __post_init__(self) -> None:
        if not all(
            0.1 <= factor <= 10 for factor in (self.phi, self.dead_factor, self.snow_factor)
        ):
            raise SettingError("Give φ and the load factors as numbers from 0.1 to 10.")
        self.variables(1.0)

    def replace(self, **changes: Any) -> "Calibration":
        """Copy it with some assumptions changed.

        Parameters
        ----------
        **changes
            New values for any of the class's parameters.

        Returns
        -------
        Calibration
            The copy.
        """
        for name in changes:
            require_choice("assumption", name, (field.name for field in dataclasses.fields(self)))
        return dataclasses.replace(self, **changes)

    def variables(self, snow_to_dead: ArrayLike) -> tuple[Variable, Variable, Variable]:
        """Resistance, dead load and snow load, in units of the nominal dead load."""
        snow = np.asarray(snow_to_dead, float)
        if not (snow > 0).all():
            raise SettingError("The ratio of snow to dead load must be above 0.")
        nominal = (self.dead_factor + self.snow_factor * snow) / self.phi
        return (
            Variable(self.resistance_shape, self.resistance_bias * nominal, self.resistance_cov),
            _DEAD,
            Variable(self.snow_shape, self.snow_bias * snow, self.snow_cov),
        )

    def index(self, snow_to_dead: ArrayLike, method: str = "exact") -> np.ndarray:
        """Give the reliability index β for 50 years, by one method.

        Parameters
        ----------
        snow_to_dead : array_like
            The nominal snow load over the nominal dead load, Sn / Dn.
        method : {"exact", "Rackwitz-Fiessler", "second moment"}, default "exact"
            "exact" integrates the probability of failure.

        Returns
        -------
        numpy.ndarray
            β at each ratio.
        """
        require_choice("reliability method", method, INDEX_METHODS)
        return INDEX_METHODS[method](*self.variables(snow_to_dead))

    def indices(self, snow_to_dead: ArrayLike = SNOW_TO_DEAD) -> pd.DataFrame:
        """Give the reliability index β for 50 years, by all three methods.

        Parameters
        ----------
        snow_to_dead : array_like, default 0.5 to 5
            The nominal snow load over the nominal dead load, Sn / Dn.

        Returns
        -------
        pandas.DataFrame
            A column for each method, indexed by the ratio.
        """
        ratios = pd.Index(np.atleast_1d(snow_to_dead), name="snow to dead load")
        return pd.DataFrame({name: self.index(ratios, name) for name in INDEX_METHODS}, ratios)


def calibrations() -> dict[str, Calibration]:
    """Get the earlier calibrations that the national study reviews.

    Returns
    -------
    dict of str to Calibration
        By name. φ is 0.79 in 1980 (Table 2.1), and 0.9 after that.

    References
    ----------
    Bean et al. (2021), Table 2.4 and Figs. 2.4 to 2.6.

    Examples
    --------
    >>> from snowtools.studies.calibrations import calibrations
    >>> calibrations()["Ellingwood 1980"].index([3]).round(1)
    array([2.9])
    """
    return dict(_calibrations())


@cache
def _calibrations() -> dict[str, Calibration]:
    table = bundled_table("calibration_parameters.csv").set_index("study")  # Table 2.4

    def combined(snow: str, resistance: str) -> Calibration:
        parts = table.loc[snow].filter(like="snow"), table.loc[resistance].filter(like="resistance")
        return Calibration(**pd.concat(parts).to_dict())

    first, bennett = "Ellingwood et al. 1980", "Bennett 1988"
    original = combined(first, first)
    # The code cut the nominal roof load from 0.8 to 0.7 of the ground load; the snow stayed.
    cut = table.at[first, "roof_nominal"] / table.at[bennett, "roof_nominal"]
    return {
        ELLINGWOOD: original.replace(phi=0.79),
        CODE_OF_1982: original.replace(snow_bias=original.snow_bias * cut),
        BENNETT: combined(bennett, bennett),
        GALAMBOS: combined(GALAMBOS, GALAMBOS),
        GALAMBOS_LIEL: combined(GALAMBOS, "Liel et al. 2017"),
        **{name: combined(name, first) for name in table.index if name.startswith(LEE_ROSOWSKY)},
    }


def colorado_site_indices(colorado: Scenario | None = None) -> pd.DataFrame:
    """Fig. 2.8: β against the design load at three Colorado sites, under two resistances.

    The columns are site, resistance, design_kpa, beta, load_50_kpa and targeted_kpa.
    """
    colorado = colorado or Scenario.preset("colorado")
    names = ("resistance_bias", "resistance_cov", "resistance_distribution")
    # Liel's resistance is lognormal here, as in the Colorado scenario, but normal in Fig. 2.5.
    scenarios = {
        "Liel et al. 2017": colorado,
        "Bartlett et al. 2003": colorado.replace(**{n: getattr(Scenario, n) for n in names}),
    }
    sites = list(THREE_CLIMATES)
    fits = printed_distributions(sites)
    fifty = fits.return_level(50)
    design = fifty[:, None] * np.linspace(0.5, [2.6, 1.6, 1.6], 25).T
    parts = []
    for resistance, scenario in scenarios.items():
        columns = {"site": sites, "resistance": resistance, "load_50_kpa": fifty}
        table = pd.DataFrame(columns).assign(targeted_kpa=targeted_loads(fits, scenario)[:, 1])
        beta = reliability_index(fits, design, scenario)
        rows = table.loc[table.index.repeat(design.shape[1])]
        parts.append(rows.assign(design_kpa=design.ravel(), beta=beta.ravel()))
    return pd.concat(parts, ignore_index=True)


def tolerated_failures(draws: int = 1_000_000, scenario: Scenario | None = None) -> pd.DataFrame:
    """Table 2.5: the most failures that each risk category allows in `draws` simulated roofs."""
    scenario = scenario or Scenario()
    failures = (scenario.failure_targets() * draws).astype(int)
    return pd.DataFrame({"category": CATEGORIES, "beta": scenario.betas, "failures": failures})
