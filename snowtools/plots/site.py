"""One site of a calculation, from record to reliability."""

from matplotlib.figure import Figure

from snowtools.plots.fits import gumbel_variate, probability_plot
from snowtools.plots.records import maxima_plot
from snowtools.plots.reliability import reliability_plot
from snowtools.plots.style import BLUE, legend, new_mosaic
from snowtools.studies.design_loads import DesignLoads
from snowtools.units import load_factor


def site_figure(result: DesignLoads, row: int = 0) -> Figure:
    """The winter maxima, the fit and the reliability of row `row` of the result's table."""
    site, units, distribution = result.table.iloc[row], result.units, result.distribution[row]
    maxima = result.maxima[result.maxima["site"] == site["site"]]
    figure, (top, left, right) = new_mosaic("AA;BC", (9.5, 6.2), height_ratios=(2, 3))
    title = site["name"] or site["site"]
    maxima_plot(maxima, units=units, title=title, simulated=result.simulated, ax=top)
    kept = maxima["load"][maxima["kept"]] * load_factor(units)
    probability_plot(kept, {f"{site['family']} fit": distribution}, units=units, ax=left)
    if "load_50_low" in site:
        low, high = [[site[f"load_{years}_{end}"] for years in (20, 50)] for end in ("low", "high")]
        left.vlines(
            gumbel_variate([20, 50]), low, high, color=BLUE, lw=5, alpha=0.3, label="interval"
        )
        legend(left, loc="upper left")
    reliability_plot(distribution, result.scenario, units=units, ax=right)
    return figure
