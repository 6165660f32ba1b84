"""The design scenario: the roof member, the code equation that sizes it, and the target."""

import dataclasses
import math
import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from snowtools.arguments import require_type
from snowtools.errors import SettingError, require_choice
from snowtools.reliability.ground_to_roof import Eurocode, GroundToRoof, get_ground_to_roof
from snowtools.units import PSF, load_factor

CATEGORIES = ("I", "II", "III", "IV")

# Wide enough for any real member; narrow enough to catch a percentage or a wrong unit.
_RANGES = {
    "dead_load_kpa": (0.0, 14.0),
    "dead_bias": (0.1, 5.0),
    "dead_cov": (0.0, 0.5),
    "resistance_bias": (0.1, 5.0),
    "resistance_cov": (0.02, 0.6),
    "dead_factor": (0.1, 5.0),
    "snow_factor": (0.1, 10.0),
    "phi": (0.1, 2.0),
    "nominal_ground_to_roof": (0.05, 3.0),
    "reference_period": (1.0, 1000.0),
}
_BETA_RANGE = (0.5, 6.0)
_SECOND_HAND = (
    "The Eurocode model rests on a second-hand source: CEN's calibration of 2021, as given in "
    "Köhler's JCSS CodeCal 2.0."
)


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The roof member, the code equation that sizes it, and the target reliability.

    The defaults are the national study's steel beam. A design ground snow load Pg gives the member
    the nominal resistance Rn = (dead_factor × dead load + snow_factor × nominal_ground_to_roof ×
    Pg) / phi. It fails if, in `reference_period` years, dead load plus roof snow exceeds its real
    resistance.

    Parameters
    ----------
    dead_load_kpa : float, default 0.718
        The nominal dead load in kPa; 15 psf.
    dead_bias, dead_cov : float, default 1.05 and 0.10
        Mean over nominal, and coefficient of variation, of the dead load, which is normal.
    resistance_bias, resistance_cov : float, default 1.049 and 0.09
        The same of the resistance.
    resistance_distribution : {"normal", "lognormal"}
        Of the resistance.
    dead_factor, snow_factor : float, default 1.2 and 1.0
        The code's load factors.
    phi : float, default 0.9
        The code's resistance factor.
    nominal_ground_to_roof : float, default 0.7
        The code's ratio of roof load to ground load.
    ground_to_roof : str or SquareRootNormal, default "national"
        The real ratio's model: "national", "colorado", "orourke", "ellingwood", "eurocode" or your
        own.
    reference_period : float, default 50
        The years over which β applies.
    independent_years : bool, default False
        Draw the member, its dead load and its ratio afresh every winter, as the Colorado study
        does.
    betas : tuple of float, default (2.5, 3.0, 3.25, 3.5)
        The target reliability indices of risk categories I to IV.

    References
    ----------
    Bean et al. (2021), §2.2, and §2.1.6 for Colorado.

    Examples
    --------
    >>> from snowtools import Scenario
    >>> Scenario.preset("colorado").replace(phi=0.85).snow_factor
    1.6
    """

    dead_load_kpa: float = 15 * PSF
    dead_bias: float = 1.05
    dead_cov: float = 0.10
    resistance_bias: float = 1.049
    resistance_cov: float = 0.09
    resistance_distribution: str = "normal"
    dead_factor: float = 1.2
    snow_factor: float = 1.0
    phi: float = 0.9
    nominal_ground_to_roof: float = 0.7
    ground_to_roof: str | GroundToRoof = "national"
    reference_period: float = 50.0
    independent_years: bool = False
    betas: tuple[float, ...] = (2.5, 3.0, 3.25, 3.5)

    def __post_init__(self) -> None:
        for name, limits in _RANGES.items():
            _require_within(name, getattr(self, name), limits)
        if np.ndim(self.betas) != 1 or len(self.betas) != len(CATEGORIES):
            raise SettingError("Give four betas, for risk categories I to IV: 2.5, 3, 3.25, 3.5.")
        for beta in self.betas:
            _require_within("each beta", beta, _BETA_RANGE)
        object.__setattr__(self, "betas", tuple(map(float, self.betas)))
        if list(self.betas) != sorted(self.betas):
            raise SettingError(
                f"The betas are {self.betas}: a higher risk category would be less safe. "
                "Give them in the order I to IV, such as 2.5, 3, 3.25, 3.5."
            )
        kinds = ("normal", "lognormal")
        require_choice("resistance distribution", self.resistance_distribution, kinds)
        get_ground_to_roof(self.ground_to_roof)
        if not isinstance(self.independent_years, bool):
            raise SettingError("independent_years must be true or false.")
        hardest = -special.ndtri(self.failure_targets().min())
        # A normal resistance is negative with probability Φ(−1 / COV), however strong the member.
        if self.resistance_distribution == "normal" and hardest * self.resistance_cov > 0.9:
            raise SettingError(
                f"Impossible scenario: a normal resistance with COV {self.resistance_cov:g} keeps "
                f"β below {1 / self.resistance_cov:.2f} at any strength, too near or under the "
                f"target of {hardest:.3g}. Lower the COV or the target, or make the "
                "resistance lognormal."
            )

    @classmethod
    def preset(cls, name: str) -> "Scenario":
        """A study's own scenario, or the Eurocode's.

        Parameters
        ----------
        name : {"national", "colorado", "eurocode"}
            The study or code.

        Returns
        -------
        Scenario
            Colorado's is for a load factor of 1.6. The Eurocode's gives the ground load s_k, for a
            shape coefficient of 0.8 and a load factor of 1.5, and rests on a second-hand source.
        """
        require_choice("scenario", name, PRESETS)
        return PRESETS[name]

    def replace(self, **changes: Any) -> "Scenario":
        """Copy the scenario with some assumptions changed.

        Parameters
        ----------
        **changes
            Any of the arguments of `Scenario`, in their units.

        Returns
        -------
        Scenario
            The copy.
        """
        for name in changes:
            require_choice("assumption", name, (field.name for field in dataclasses.fields(self)))
        return dataclasses.replace(self, **changes)

    def betas_around(self, beta: float) -> tuple[float, ...]:
        """Move the four targets together.

        Parameters
        ----------
        beta : float
            Category II's new target.

        Returns
        -------
        tuple of float
            The targets of categories I to IV, for `replace(betas=...)`.
        """
        return tuple(round(old + beta - self.betas[1], 12) for old in self.betas)

    @property
    def roof_model(self) -> GroundToRoof:
        return get_ground_to_roof(self.ground_to_roof)

    @property
    def trial_years(self) -> float:
        """The years that one draw of the member and its roof must last."""
        return 1.0 if self.independent_years else self.reference_period

    def failure_targets(self) -> np.ndarray:
        """Each category's tolerated probability of failure in `trial_years`."""
        survival = special.log_ndtr(np.array(self.betas))
        return -np.expm1(survival * self.trial_years / self.reference_period)

    def nominal_resistance(self, design_load: ArrayLike) -> np.ndarray:
        """Rn in kPa for a design ground snow load in kPa."""
        roof = self.nominal_ground_to_roof * np.asarray(design_load, float)
        return (self.dead_factor * self.dead_load_kpa + self.snow_factor * roof) / self.phi

    def lognormal_resistance(self) -> tuple[float, float]:
        """Mean and deviation of ln(R / Rn), where the resistance is lognormal."""
        variance = math.log1p(self.resistance_cov**2)
        return math.log(self.resistance_bias) - variance / 2, math.sqrt(variance)

    def describe(self, units: str = "psf") -> dict[str, str]:
        """Each assumption in words."""
        dead = f"{self.dead_load_kpa / load_factor(units):.4g} {units}"
        return {
            "Dead load": f"{dead}; normal, bias {self.dead_bias:g}, COV {self.dead_cov:g}",
            "Resistance": f"{self.resistance_distribution}, bias {self.resistance_bias:g}, "
            f"COV {self.resistance_cov:g}",
            "Design equation": f"{self.phi:g} Rn = {self.dead_factor:g} D + "
            f"{self.snow_factor:g} × {self.nominal_ground_to_roof:g} Pg",
            "Ground-to-roof model": self.roof_model.name,
            "Reference period": f"{self.reference_period:g} years"
            + (", each an independent trial" if self.independent_years else ""),
            "Target β, categories I-IV": ", ".join(f"{beta:g}" for beta in self.betas),
        } | ({"Source": _SECOND_HAND} if isinstance(self.roof_model, Eurocode) else {})

    def usage_notes(self) -> list[str]:
        """What must be said beside its targeted loads, where they are not the national kind."""
        factor = f"a load factor of {self.snow_factor:g}"
        if not isinstance(self.roof_model, Eurocode):
            return [f"The targeted loads are for use with {factor}."] * (self.snow_factor != 1)
        notes = [
            "The targeted loads are ground loads, for use in place of s_k with a shape coefficient "
            f"of {self.nominal_ground_to_roof:g} and {factor}. The code's own s_k is the 50-year "
            "load."
        ]
        if self.betas == PRESETS["eurocode"].betas:
            notes.append("Category I is consequence class CC1, II is CC2, and III and IV are CC3.")
        return [" ".join([*notes, _SECOND_HAND])]


def _require_within(name: str, value: object, limits: tuple[float, float]) -> None:
    number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (number and limits[0] <= float(value) <= limits[1]):  # type: ignore[arg-type]
        raise SettingError(
            f"Impossible scenario: {name} is {value!r}. "
            f"Give a number from {limits[0]:g} to {limits[1]:g}."
        )


PRESETS = {
    "national": Scenario(),
    # As §2.1.6 reports it. A lognormal yield stress dominates the resistance, so that is lognormal.
    "colorado": Scenario(
        resistance_bias=1.155,
        resistance_cov=0.103,
        resistance_distribution="lognormal",
        snow_factor=1.6,
        ground_to_roof="colorado",
        independent_years=True,
    ),
    # The steel member of CEN's calibration (2021), as in Köhler's JCSS CodeCal 2.0. That model has
    # shares of load, not weights, so the dead load stays the national study's.
    "eurocode": Scenario(
        dead_bias=1.0,
        dead_cov=0.0427,  # 60 % self-weight with a COV of 0.025, and 40 % finishes with 0.10.
        # Three lognormals in one: the resistance (mean 1, COV 0.05), times its model's error
        # (1.15, 0.05), over the error of the load effect (1, 0.10).
        resistance_bias=1.1615,
        resistance_cov=0.1227,
        resistance_distribution="lognormal",
        dead_factor=1.35,
        snow_factor=1.5,
        phi=0.83,  # The characteristic yield stress over the mean.
        nominal_ground_to_roof=0.8,  # EN 1991-1-3's shape coefficient of a flat roof.
        ground_to_roof="eurocode",
        betas=(3.3, 3.8, 4.3, 4.3),  # EN 1990's three consequence classes, in 50 years.
    ),
}


def as_scenario(given: Scenario | str | None, usual: str = "national") -> Scenario:
    """The scenario itself, the preset of that name, or the `usual` preset for None."""
    wanted = f"a snowtools.Scenario(...), or one of: {', '.join(PRESETS)}"
    require_type("the scenario", given, Scenario | str | None, wanted)
    return (
        given if isinstance(given, Scenario) else Scenario.preset(usual if given is None else given)
    )
