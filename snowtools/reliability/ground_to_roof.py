"""Models of the ratio of a winter's largest roof load to its largest ground load.

Each is a function of a standard normal score, which serves quadrature and simulation alike.
Sections are those of Bean et al. (2021).
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from snowtools.errors import SettingError, require_choice
from snowtools.units import PSF


class GroundToRoof(Protocol):
    """Immutable and hashable. The ratio must not fall as the score rises."""

    @property
    def name(self) -> str: ...

    def ratio(self, score: np.ndarray, ground_kpa: np.ndarray) -> np.ndarray: ...


@dataclass(frozen=True)
class SquareRootNormal:
    """The national study's model of the ratio of roof load to ground load.

    The ratio's square root is normal, with mean intercept + slope × ln(min(ground load in psf,
    50)), and is kept within 0 to 1.

    Parameters
    ----------
    intercept, slope : float, default 0.9865 and -0.1192
        Of the mean, for ground loads in psf.
    deviation : float, default 0.18645
        The standard deviation of the square root.
    name : str, default "national"
        How results name the model.

    References
    ----------
    Bean et al. (2021), Eq. 3.1.
    """

    intercept: float = 0.9865
    slope: float = -0.1192
    deviation: float = 0.18645
    name: str = "national"

    def __post_init__(self) -> None:
        if not (math.isfinite(self.intercept + self.slope) and 0 < self.deviation < 1):
            raise SettingError("A ground-to-roof model needs finite terms and a deviation in 0-1.")

    def ratio(self, score: np.ndarray, ground_kpa: np.ndarray) -> np.ndarray:
        mean = self.intercept + self.slope * np.log(np.clip(ground_kpa / PSF, 1e-12, 50))
        return np.clip(mean + self.deviation * score, 0, 1) ** 2


@dataclass(frozen=True)
class Colorado:
    """Liel et al. (2017), as in §3.2: lognormal, falling with the ground load, at most 1.2."""

    name: str = "colorado"

    def ratio(self, score: np.ndarray, ground_kpa: np.ndarray) -> np.ndarray:
        psf = ground_kpa / PSF
        median = 0.5 * np.exp(-0.034 * psf) + 0.4
        return np.minimum(median * np.exp(np.minimum(0.007 * psf + 0.1, 0.33) * score), 1.2)


@dataclass(frozen=True)
class ORourke:
    """O'Rourke et al. (1983), as in §3.2: 0.47 times a lognormal residual with σ = 0.42."""

    name: str = "orourke"

    def ratio(self, score: np.ndarray, ground_kpa: np.ndarray) -> np.ndarray:
        return 0.47 * np.exp(0.42 * score) * np.ones_like(ground_kpa)


@dataclass(frozen=True)
class Ellingwood:
    """Ellingwood et al. (1980), as in §3.2: normal, with mean 0.5 and deviation 0.115."""

    name: str = "ellingwood"

    def ratio(self, score: np.ndarray, ground_kpa: np.ndarray) -> np.ndarray:
        return np.maximum(0.5 + 0.115 * score, 0) * np.ones_like(ground_kpa)


@dataclass(frozen=True)
class Eurocode:
    """CEN's calibration, as in Köhler's JCSS CodeCal 2.0: lognormal, mean 0.81 and COV 0.26."""

    name: str = "eurocode"

    def ratio(self, score: np.ndarray, ground_kpa: np.ndarray) -> np.ndarray:
        variance = math.log1p(0.26**2)
        return 0.81 * np.exp(math.sqrt(variance) * score - variance / 2) * np.ones_like(ground_kpa)


_MODELS: tuple[GroundToRoof, ...] = (SquareRootNormal(), Colorado(), ORourke(), Ellingwood())
#: Those that the national study compares, and that its figures draw.
GROUND_TO_ROOF = {model.name: model for model in _MODELS}
NAMED_MODELS = GROUND_TO_ROOF | {Eurocode.name: Eurocode()}


def get_ground_to_roof(model: str | GroundToRoof) -> GroundToRoof:
    if hasattr(model, "ratio") and not isinstance(model, str):
        return model
    require_choice("ground-to-roof model", model, NAMED_MODELS)
    return NAMED_MODELS[str(model)]
