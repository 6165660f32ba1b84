"""How well a study's map predicts the stations that were left out of it."""

import numpy as np
import pandas as pd
from scipy import special

from snowtools.backtesting.scores import Turn, score
from snowtools.region.loads import Solver
from snowtools.region.model import RegionModel
from snowtools.reliability import reliability_index, targeted_loads
from snowtools.units import load_factor

ALL, INSIDE, VALLEYS = "all stations", "inside the area", "valleys and plains"
UNSEEN, REMOTE = "not in the national study", "over 10 km from a station"
_NEAR_KM, _REMOTE_KM = 2.0, 10.0
_PERIOD = 50.0
_LEAST_KPA = 0.1  # About 2 psf. Between smaller loads, a ratio means nothing to a roof.
_MARGINS = np.geomspace(1, 4, 29) - 1  # In steps of 5 %, between which β is nearly straight.
_FEWEST_EXPECTED = 3  # Exceedances; from fewer, no margin can be estimated.
_OUTLIER_WIDTHS = 2.0  # Twice the 90 % interval is over three standard deviations.


def station_groups(model: RegionModel) -> dict[str, pd.Series]:
    """The groups of mapped stations that are scored apart, without the empty ones."""
    stations, apart = model.stations, model.left_out["station_km"]
    groups = {
        ALL: pd.Series(True, stations.index),
        INSIDE: stations["distance_km"] == 0,
        VALLEYS: model.in_valley,
        "slopes and mountains": ~model.in_valley,
        UNSEEN: stations["unseen"] & (model.covariates.national is not None),
        "within 2 km of a station": apart <= _NEAR_KM,
        "2 to 10 km from a station": (apart > _NEAR_KM) & (apart <= _REMOTE_KM),
        REMOTE: apart > _REMOTE_KM,
    }
    return {name: rows for name, rows in groups.items() if rows.any()}


def skill_table(model: RegionModel, solver: Solver) -> pd.DataFrame:
    """The columns of `RegionStudy.skill`."""
    mapped, own = model.left_out, model.stations["level"]
    distribution = model.result.distribution[model.stations.index.to_numpy()]
    design = solver.with_intervals(mapped).filter(regex="^rtl_II(_|$)") * load_factor(solver.unit)
    own_design = targeted_loads(distribution, solver.scenario)[:, 1]
    raised = np.outer(design["rtl_II"], 1 + _MARGINS)
    failure = special.ndtr(-reliability_index(distribution, raised, solver.scenario))
    scores = pd.DataFrame(
        {
            "error": np.log(mapped["level"].clip(lower=_LEAST_KPA) / own.clip(lower=_LEAST_KPA)),
            "held": own.between(mapped["lower"], mapped["upper"]),
            "design_held": (design["rtl_II_lower"] <= own_design)
            & (own_design <= design["rtl_II_upper"]),
        }
    )
    winters = _winters(model)
    rows = [
        {"group": name}
        | _errors(scores[rows])
        | _exceedances(winters[rows], mapped["level"][rows])
        | _reliability(failure[rows], solver.scenario.betas[1])
        for name, rows in station_groups(model).items()
    ]
    return pd.DataFrame(rows)


def _errors(scores: pd.DataFrame) -> dict[str, float]:
    return {
        "stations": len(scores),
        "mean_log_error": scores["error"].abs().mean(),
        "median_ratio": np.exp(scores["error"].median()),
        "covered": scores["held"].mean(),
        "covered_rtl_II": scores["design_held"].mean(),
    }


def _reliability(failure: np.ndarray, target: float) -> dict[str, float]:
    """From each station's probability of failure at each of `_MARGINS` on its Category II load."""
    betas = -special.ndtri(failure.mean(axis=0))
    needed = np.interp(target, betas, _MARGINS, right=np.nan)
    return {"beta": betas[0], "margin_rtl_II_percent": 100 * needed}


def _winters(model: RegionModel) -> pd.DataFrame:
    """The mapped stations' kept winters in kPa: a row for each station, a column for each year."""
    result = model.result
    kept = result.maxima[result.maxima["kept"]]
    loads = kept.groupby(["site", "winter"])["load"].max().unstack() * load_factor(result.units)
    sites = result.table["site"][model.stations.index]
    return loads.reindex(sites).set_axis(sites.index)


def _exceedances(winters: pd.DataFrame, level: pd.Series) -> dict[str, float]:
    """Of the mapped 50-year load, and the margin that would bring them down to the promise."""
    observed, mapped = winters.to_numpy(float), level.to_numpy()[:, None]
    scored = score([Turn(observed, {"map": mapped[..., None]})], np.array([_PERIOD])).iloc[0]
    needed = np.nanquantile(observed / mapped, 1 - 1 / _PERIOD)
    enough = scored["promised"] >= _FEWEST_EXPECTED
    counts = scored[["winters", "promised", "exceeded", "ratio", "ratio_low", "ratio_high"]]
    return counts.to_dict() | {"margin_50_percent": 100 * max(needed - 1, 0) if enough else np.nan}


def outliers(model: RegionModel) -> pd.Series:
    """Which mapped stations lie far outside the interval that the other stations give them."""
    mapped, own = model.left_out, model.stations["level"]
    level = mapped["level"]
    low, high = (level * (mapped[end] / level) ** _OUTLIER_WIDTHS for end in ("lower", "upper"))
    return ~own.between(low, high)
