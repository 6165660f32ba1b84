"""The thesis's worked example: the ERA5 cell nearest Kütahya (Temel 2020, §3.5)."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from snowtools.fitting import Distribution, fit_maxima
from snowtools.fitting.families import FAMILIES
from snowtools.fitting.samples import split_zeros
from snowtools.fitting.tail import tail_points
from snowtools.studies.turkey.tables import printed_table
from snowtools.studies.turkey_fit import FIT


@dataclass(frozen=True, eq=False)
class TailFit:
    """Lognormals through the largest `points` of the ascending `maxima` (kPa), and through all."""

    maxima: np.ndarray
    points: int
    plotting_position: str
    tail: Distribution
    whole: Distribution
    r_squared: float


def kutahya_fit(tail_fraction: float = 1 / 3, plotting_position: str = "blom") -> TailFit:
    maxima = printed_table("2")["load_kPa"].to_numpy()
    method = dataclasses.replace(
        FIT, tail_fraction=tail_fraction, plotting_position=plotting_position
    )
    family = FAMILIES["lognormal"]
    top, exceedance = tail_points(split_zeros(maxima[None]), family, method)
    return TailFit(
        maxima,
        top.size,
        plotting_position,
        tail=fit_maxima(maxima, method).distribution,
        whole=fit_maxima(maxima, dataclasses.replace(method, tail_fraction=1)).distribution,
        r_squared=np.corrcoef(np.log(top), family.isf(exceedance, np.zeros(1)))[0, 1] ** 2,
    )
