"""Views of one example station, for the first lessons."""

import dataclasses
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from snowtools.drawing.fits import CURVE_PERIODS, histogram_plot, probability_plot
from snowtools.drawing.records import maxima_plot, winter_plot
from snowtools.drawing.site import reliability_plot, simulation_plot
from snowtools.drawing.style import labelled, new_figure
from snowtools.examples.records import EXAMPLE_STATIONS, example_record, simulation_notice
from snowtools.fitting import FitMethod, confidence_interval, fit_maxima, goodness_of_fit
from snowtools.fitting.families import FAMILIES
from snowtools.fitting.method import ESTIMATORS
from snowtools.fitting.samples import PLOTTING_POSITIONS
from snowtools.loads.stations import design_loads
from snowtools.maxima import WinterRules, winter_maxima
from snowtools.reliability import reliability_index, simulate
from snowtools.units import PSF, load_factor
from snowtools.views.controls import choice, slider, toggle, units_choice
from snowtools.views.entries import with_reset
from snowtools.views.explorer import Explorer, View, loads_in_words
from snowtools.views.scenario import scenario_controls, scenario_from

_WIDE = (10.0, 3.9)
_DAILY_STATIONS = [name for name in EXAMPLE_STATIONS if name != "Kütahya"]


@cache
def _kept_maxima(station: str) -> np.ndarray:
    maxima = winter_maxima(example_record(station))
    return maxima["load"][maxima["kept"]].to_numpy()


def _simulated(station: str) -> bool:
    return example_record(station).source.simulated


def record_explorer(station: str = "Boulder") -> Explorer:
    """Show one winter's readings beside all the winter maxima, under the rules chosen.

    Parameters
    ----------
    station : str, default "Boulder"
        The example station with which it opens; see `lessons.example_record`.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Bean et al. (2021), §4.3 and §4.5.
    """

    def draw(station: str, winter: int, conversion: str, units: str, **rules: Any) -> View:
        record = example_record(station)
        maxima = winter_maxima(record, conversion=conversion, rules=WinterRules(**rules))
        figure, (left, right) = new_figure(1, 2, _WIDE)
        winter_plot(record, winter, units=units, ax=left)
        maxima_plot(maxima, units=units, title="Winter maxima", ax=right)
        right.axvspan(winter - 0.6, winter + 0.6, color="#DDDDDD", zorder=0)
        lines = [f"{maxima['kept'].sum()} of {len(maxima)} winters are kept."]
        for row in maxima[maxima["winter"].isin([winter]) | maxima["winter"].isna()].itertuples():
            load = "" if np.isnan(row.load) else f"{row.load / load_factor(units):.3g} {units}, "
            lines.append(f"Winter {winter}: {load}{row.reason or 'kept'}.")
        return View(figure, " ".join(lines))

    explorer = Explorer(
        draw,
        station=choice("Station", _DAILY_STATIONS, station),
        winter=slider("Winter", 2007, 1950, 2020, 1),
        source=choice("Readings", {"both": "any", "water equivalent": "swe", "depth": "depth"}),
        conversion=choice("Depth to load", ("default", "tobiasson", "colorado")),
        coverage=toggle("Coverage filters", True),
        units=units_choice(),
    )
    return with_reset(explorer)


def fit_explorer(station: str = "Denver") -> Explorer:
    """Show one fit with its interval, and every family's loads and scores by that estimator.

    Parameters
    ----------
    station : str, default "Denver"
        The example station with which it opens; see `lessons.example_record`.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Bean et al. (2021), §6.4.
    """

    def draw(station: str, units: str, most_shape: float, **options: Any) -> View:
        maxima, factor = _kept_maxima(station), load_factor(units)
        method = FitMethod(shape_limits=(0.0, most_shape), **options)
        fits = {
            family: fit_maxima(
                maxima, dataclasses.replace(method, family=family, low_outliers=False)
            )
            for family in FAMILIES
        }
        fit = fits[method.family]
        band = confidence_interval(fit, lambda d: d.return_level(CURVE_PERIODS), count=400)
        figure, (left, right) = new_figure(1, 2, _WIDE)
        shown, simulated = {method.family: fit.distribution}, _simulated(station)
        histogram_plot(maxima, shown, units=units, title=station, simulated=simulated, ax=left)
        probability_plot(maxima, shown, band=np.vstack(band), units=units, ax=right)
        levels = np.vstack([f.distribution.return_level([50, 500]) for f in fits.values()]) / factor
        table = pd.DataFrame(levels, columns=[f"{years}-year ({units})" for years in (50, 500)])
        scores = pd.concat(map(goodness_of_fit, fits.values()), ignore_index=True)
        scores.columns = ["family", "AD", "KS", "CvM", "AICc", "PPCC"]
        table = scores[["family"]].assign(family=list(fits)).join(table).join(scores.iloc[:, 1:])
        fifty = fit.distribution.return_level(50)[0] / factor
        notes = "; ".join(filter(None, fit.table.loc[0, ["reason", "remarks"]]))
        text = f"50-year load {fifty:.3g} {units}: {fit.method}. {notes}"
        return View(figure, text, table)

    explorer = Explorer(
        draw,
        station=choice("Station", EXAMPLE_STATIONS, station),
        family=choice("Family", list(FAMILIES)),
        estimator=choice("Estimator", {words: name for name, words in ESTIMATORS.items()}),
        most_shape=slider("Largest GEV shape", 0.25, 0.0, 0.5, 0.01),
        tail_fraction=slider("Tail fraction (tail fit)", 0.33, 0.1, 1.0, 0.01),
        plotting_position=choice("Plotting position (tail fit)", list(PLOTTING_POSITIONS)),
        units=units_choice(),
    )
    return with_reset(explorer)


def loads_explorer(station: str = "Denver") -> Explorer:
    """Show a station's fit and its targeted loads, as the shape limit and the scenario move.

    Parameters
    ----------
    station : str, default "Denver"
        The example station with which it opens; see `lessons.example_record`.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Bean et al. (2021), ch. 2 and 6.
    """

    def draw(station: str, most_shape: float, units: str, **assumptions: Any) -> View:
        scenario, fit = scenario_from(assumptions), FitMethod(shape_limits=(0.0, most_shape))
        result = design_loads(example_record(station), scenario=scenario, fit=fit, units=units)
        figure, (left, right) = new_figure(1, 2, _WIDE)
        shown = {f"GEV, shape {result.distribution.shape[0]:.2f}": result.distribution}
        probability_plot(_kept_maxima(station), shown, units=units, title=station, ax=left)
        reliability_plot(
            result.distribution, scenario, units=units, simulated=result.simulated, ax=right
        )
        return View(figure, loads_in_words(result.table.iloc[0]))

    explorer = Explorer(
        draw,
        station=choice("Station", EXAMPLE_STATIONS, station),
        most_shape=slider("Largest GEV shape", 0.25, 0.0, 0.4, 0.01),
        **scenario_controls(),
        units=units_choice(),
    )
    return with_reset(explorer)


def simulation_explorer(station: str = "Denver") -> Explorer:
    """Show the study's Monte Carlo count of failures, beside the solver's answer.

    Parameters
    ----------
    station : str, default "Denver"
        The example station with which it opens; see `lessons.example_record`.

    Returns
    -------
    Explorer
        A widget for a notebook.

    References
    ----------
    Bean et al. (2021), Fig. 2.10 and Table 2.5.
    """
    draws = 200_000

    @cache
    def lives(station: str) -> Any:
        distribution = fit_maxima(_kept_maxima(station)).distribution
        return distribution, simulate(distribution, draws=draws)

    def draw(station: str, design_psf: int) -> View:
        distribution, simulation = lives(station)
        beta = reliability_index(distribution, design_psf * PSF)[0]
        text = (
            f"{simulation.failures(design_psf * PSF):,} of {draws:,} random roofs fail; "
            f"Category II allows {simulation.allowed_failures()[1]}. "
            f"The solver gives β = {beta:.2f}."
        )
        figure = simulation_plot(simulation, design_psf * PSF)
        if _simulated(station):
            text += f" {simulation_notice('this station')}"
        return View(labelled(figure, _simulated(station)), text)

    return Explorer(
        draw,
        station=choice("Station", EXAMPLE_STATIONS, station),
        design_psf=slider("Design load (psf)", 30, 5, 300, 1),
    )
