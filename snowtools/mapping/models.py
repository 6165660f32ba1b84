"""The interpolators by name: those of Bean et al. (2021), Table 7.1, and our own."""

from collections.abc import Sequence

from snowtools.errors import require_choice
from snowtools.mapping.base import Interpolator
from snowtools.mapping.best import Best
from snowtools.mapping.gam import GAM
from snowtools.mapping.inverse_distance import InverseDistance
from snowtools.mapping.kriging import Kriging
from snowtools.mapping.regional import Regional
from snowtools.mapping.regions import Polygons
from snowtools.mapping.regression import LeastSquares, LocalRegression
from snowtools.mapping.terrain import Terrain

_WITH_COVARIATES = {"gam": GAM, "ols": LeastSquares, "kriging": Kriging, "prism": LocalRegression}
MODELS = ("best", *(form + name for name in (*_WITH_COVARIATES, "idw") for form in ("r", "")))


def make_model(
    name: str,
    *,
    target: str = "load",
    covariates: Sequence[str] = ("elevation_m",),
    polygons: Polygons | None = None,
    terrain: Terrain | None = None,
) -> Interpolator:
    """One of MODELS; a leading 'r' is the regional form. Only 'best' uses the `terrain`."""
    require_choice("model", name, MODELS)
    if name == "best":
        return Best(target=target, covariates=covariates, polygons=polygons, terrain=terrain)
    if name.startswith("r"):
        single = make_model(name[1:], target=target, covariates=covariates)
        return Regional(single, polygons=polygons)
    if name == "idw":
        return InverseDistance(target=target, neighbours=None)
    return _WITH_COVARIATES[name](target=target, covariates=covariates)
