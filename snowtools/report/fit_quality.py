"""How well a site's distribution follows its record, in terms that an engineer can judge."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from snowtools.fitting import FitMethod, goodness_of_fit
from snowtools.fitting.fit import Fit
from snowtools.fitting.samples import split_zeros
from snowtools.loads.recipe import LOW_OUTLIER
from snowtools.loads.result import Result, Site
from snowtools.report.page import text_grid
from snowtools.report.text import load_text
from snowtools.units import load_factor

_PERIODS = (5, 10, 20, 50)
_RANGE = 0.99  # Four counts are judged at once, so each gets a wide range.
_STATISTICS = {
    "anderson_darling": "Anderson-Darling A²",
    "kolmogorov_smirnov": "Kolmogorov-Smirnov D",
    "ppcc": "probability-plot correlation",
}


def fit_quality(result: Result, site: Site) -> dict[str, Any]:
    """Winters above each return level, the record's rarity, the statistics, and any `misfit`."""
    kept, fitted, unit = site.maxima[site.maxima["kept"]], site.distribution, result.units
    loads = kept["load"].to_numpy(float) * load_factor(unit)
    rows, misfits, trend = [], [], pd.notna(site.row.get("trend_percent"))
    for years, level in zip(_PERIODS, fitted.return_level(_PERIODS)[0], strict=True):
        if level <= 0:
            continue
        seen, expected = int((loads > level).sum()), len(loads) / years
        fewest, most = stats.binom.interval(_RANGE, len(loads), 1 / years)
        shown = load_text(level / load_factor(unit), unit)
        rows.append(
            (f"{years}-year", shown, seen, f"{expected:.1f}", f"{fewest:.0f} to {most:.0f}")
        )
        if not fewest <= seen <= most:
            misfits.append(
                f"The fit lies {'below' if seen > most else 'above'} the record: the number of "
                f"winters over its {years}-year load is {seen}, where {expected:.1f} are expected."
            )
    largest, chance = kept.iloc[loads.argmax()], fitted.exceedance(loads.max())[0]
    rarity = f"{1 / chance:,.0f} years" if chance > 1e-5 else "over 100,000 years"
    size = f"{load_text(largest['load'], unit)} {unit}"
    record = f"The largest load, {size} in winter {largest['winter']}"
    if 1 - (1 - chance) ** len(loads) < 1 - _RANGE:
        misfits.append(f"{record}, is too large for the fit, which expects it once in {rarity}.")
    used = loads[[all(f.kind != LOW_OUTLIER.kind for f in flags) for flags in kept["flags"]]]
    method, sites = FitMethod(str(fitted.family[0])), pd.DataFrame({"site": [0]})
    scores = goodness_of_fit(Fit(fitted, sites, method, split_zeros(used[None]), np.zeros(1, bool)))
    headings = [
        "Return level",
        f"Load ({unit})",
        "Winters above",
        "Expected",
        f"{_RANGE:.0%} range",
    ]
    return {
        "counts": text_grid(headings, rows, range(1, 5)),
        "largest": f"{record}, has a return period of {rarity} under the fit.",
        "statistics": ", ".join(
            f"{label} = {scores[name][0]:.3f}"
            for name, label in _STATISTICS.items()
            if np.isfinite(scores[name][0])
        ),
        "tail": result.facts.fits_tail,
        "trend": trend,
        "misfit": misfits[0] if misfits and not trend else "",
    }
