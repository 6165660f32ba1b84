"""The figures and tables of DeBock et al. (2017)."""

import calendar
import dataclasses
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from snowtools.density.colorado import COMPACTED, SETTLED
from snowtools.density.formulas import PowerLaw
from snowtools.density.pairs import Pairs
from snowtools.drawing.entry import Entries, Exhibit
from snowtools.drawing.fits import histogram_plot
from snowtools.drawing.parameters import TAIL, UNITS, Choice, Slider, as_fraction
from snowtools.errors import SettingError
from snowtools.pooling.bias import PARENTS, derive_correction, simulate_bias
from snowtools.records import Record
from snowtools.studies.colorado import figures, published, sources, steps
from snowtools.studies.colorado.clustering import FIT
from snowtools.studies.colorado.method import ColoradoStudy
from snowtools.studies.colorado.reproduction import (
    PAIRED_FIT,
    PAPER_WINTERS,
    fits_of_readings,
    peaks_and_readings,
)
from snowtools.studies.colorado.sources import (
    CLUSTERS,
    MIN_WINTERS,
    POOLING,
    REGIONS,
    SITE,
    SITE_TAIL,
    STATIONS,
    chosen_pairs,
    pooling_of,
    under,
)

ENTRIES = Entries("colorado")
_DENVER_WINTERS = "Our 68 winters to 2015 reach 22 psf; the paper's 121 reach 32 psf."
_SIGMA = Slider("sigma", "σ of the parent", 0.6, 0.2, 1.1, 0.05)
_WINTERS = Slider("winters", "Record length (winters)", 50, 20, 120, 5)
_SLOPES = ("eastern slope", "western slope")


@ENTRIES.add(
    "Figure 1",
    "Snow sites and climatic regions",
    "real data",
    sources.STATE,
    (REGIONS, MIN_WINTERS),
    note="From 352 stations, 207 of them snow courses; the paper has 603 stations and fits 387 "
    "sites. Our regions approximate its picture, with the three that it combines shown as one.",
)
def sites_and_regions(study: ColoradoStudy, **choices: Any) -> Figure:
    return figures.region_map(under(study, **choices))


@ENTRIES.add(
    "Figure 2",
    "Winter maxima of load against depth, for compacted and settled snow",
    "real data",
    sources.PAIRS,
    (
        STATIONS,
        Slider("settled", "Eq. 1's coefficient", SETTLED.coefficient, 0.1, 0.8, 0.001),
        Slider("settled_power", "Eq. 1's exponent", SETTLED.exponent, 1.0, 1.6, 0.01),
        Slider("compacted", "Eq. 2's coefficient", COMPACTED.coefficient, 0.2, 1.5, 0.001),
        Slider("compacted_power", "Eq. 2's exponent", COMPACTED.exponent, 1.0, 1.6, 0.01),
        UNITS,
    ),
    note="Snow courses and weather stations to 2015. The paper has 6,524 compacted winters and 125 "
    "settled ones.",
)
def load_against_depth(pairs: Pairs, stations: str, units: str, **terms: float) -> Figure:
    laws = {
        equation: PowerLaw(snow, terms[snow], terms[f"{snow}_power"])
        for equation, snow in (("Eq. 1", "settled"), ("Eq. 2", "compacted"))
    }
    winters = published.classed_winters(chosen_pairs(pairs, stations))
    return figures.pairs_plot(winters, laws, units=units)


@ENTRIES.add(
    "Figure 3",
    "Statistics of converted loads over those of measured loads",
    "real data",
    sources.PAIRS,
    (
        STATIONS,
        Choice(
            "conversion",
            "Depth to load",
            "colorado",
            {"Eqs. 1 and 2, by altitude": "colorado"}
            | {"Eq. 1 alone": "colorado:settled", "snowtools' default": "default"},
        ),
        Slider("min_winters", "Fewest paired winters", PAIRED_FIT.min_winters, 10, 50),
        TAIL,
    ),
    note="The paper has 133 sites, and medians of 0.99 to 1.02; ours for the COV is just under "
    "them. SNOTEL stations, which the paper leaves out, do not agree: their converted mean and "
    "50-year load are about a tenth too high.",
)
def converted_over_measured(
    pairs: Pairs, stations: str, conversion: str, min_winters: int, tail: int
) -> Figure:
    fit = dataclasses.replace(PAIRED_FIT, tail_fraction=as_fraction(tail), min_winters=min_winters)
    winters = published.classed_winters(chosen_pairs(pairs, stations), conversion)
    return figures.ratios_plot(winters, fit)


@ENTRIES.add(
    "Figure 4",
    "Denver's lognormal, fitted to the tail and to all winters",
    "real data",
    sources.ONE_SITE,
    (SITE, *SITE_TAIL, UNITS),
    note=_DENVER_WINTERS,
)
def tail_and_whole(study: ColoradoStudy, site: str, units: str, **choices: Any) -> Figure:
    return figures.tail_fit_plot(under(study, **choices), site, units=units)


@ENTRIES.add(
    "Figure 5",
    "Denver's histogram and five distributions",
    "real data",
    sources.ONE_SITE,
    (SITE, *SITE_TAIL, UNITS),
    note=f"{_DENVER_WINTERS} All but the Type II are fitted to the tail alone, and the log-gamma "
    "lies on the lognormal.",
)
def five_distributions(study: ColoradoStudy, site: str, units: str, **choices: Any) -> Figure:
    maxima = study.site_maxima(site)
    fits = published.rival_fits(maxima, under(study, **choices).pooling)
    return histogram_plot(maxima, fits, units=units, title=figures.site_name(study, site))


def _regions_on_offer(study: ColoradoStudy) -> list[str]:
    return ["the two slopes"] * study.sites["region"].isin(_SLOPES).any().item() + ["all"]


@ENTRIES.add(
    "Figure 6",
    "COV against altitude",
    "real data",
    sources.STATE,
    (Choice("shown", "Regions in colour", "the two slopes", _regions_on_offer), MIN_WINTERS),
    note="The paper shows the two slopes alone. Most snow courses lie in the other regions.",
)
def cov_against_altitude(study: ColoradoStudy, shown: str, **choices: Any) -> Figure:
    sites = under(study, **choices).sites.dropna(subset="cov")
    return figures.altitude_plot(sites, "cov", regions=None if shown == "all" else _SLOPES)


@ENTRIES.add(
    "Figure 7",
    "The steps of a cluster fit",
    "simulation",
    parameters=(_SIGMA, _WINTERS, *POOLING, UNITS),
    note="The paper's sites are simulated too; our draws differ.",
)
def pooling_steps(sigma: float, winters: int, units: str, **pooling: Any) -> Figure:
    drawn = steps.four_simulated_sites(sigma, winters, pooling_of(**pooling))
    return figures.pooling_steps_plot(drawn, units=units)


@ENTRIES.add(
    "Figure 8",
    "How scaling thins the pooled tail",
    "simulation",
    parameters=(*POOLING, UNITS),
    note="The paper's parent, with two records whose largest and 20-year loads are near its own.",
)
def scaling_bias(units: str, **pooling: Any) -> Figure:
    return figures.scaling_bias_plot(steps.two_simulated_sites(pooling_of(**pooling)), units=units)


@ENTRIES.add(
    "Figure 9",
    "The pooled σ before and after correction",
    "simulation",
    parameters=(Choice("parent", "Parent distribution", "lognormal", PARENTS), _WINTERS, *POOLING),
    note="The paper's simulation, with Hazen positions. The blend with Eq. 5 is added.",
)
def bias_correction(parent: str, winters: int, **choices: Any) -> Exhibit:
    pooling = pooling_of(**choices)
    table = simulate_bias(parent=parent, winters=winters, pooling=pooling)
    text = f"The scaled σ needs a factor of {table['factor'].mean():.2f}; the paper's is 1.16. "
    try:
        derived = derive_correction(winters=winters, pooling=pooling)
        text += f"The correction derived for these settings is {derived}."
    except SettingError as error:
        text += f"No correction can be derived for these settings: {error}"
    return Exhibit(figures.correction_plot(table), text)


ENTRIES.printed(
    "Table 1",
    "Example snow sites",
    lambda: published.printed_sites().loc[:, :"region"].reset_index(),  # type: ignore[misc]
)


@ENTRIES.add(
    "Table 2",
    "Denver's loads by five distributions",
    "real data",
    sources.ONE_SITE,
    (SITE, *SITE_TAIL, UNITS),
    note=f"{_DENVER_WINTERS} Our log-gamma has three parameters, so that it is free of the unit.",
)
def return_levels(study: ColoradoStudy, site: str, units: str, **choices: Any) -> pd.DataFrame:
    table = published.beside_table_2(under(study, **choices), site, units)
    return table.round(1 if units == "psf" else 2)


@ENTRIES.add(
    "Table 3",
    "Site-specific and cluster-based distributions",
    "real data",
    sources.STATE,
    (*CLUSTERS, UNITS),
    note="Yampa has no record here.",
    disagrees="Copper Mountain's median is 20 % above the paper's; the figure of that name shows a "
    "likely cause. The eastern slope's cluster σ is higher than the paper's.",
)
def site_fits(study: ColoradoStudy, units: str, **choices: Any) -> pd.DataFrame:
    study = under(study, **choices)
    table = published.beside_table_3(study, units)
    if (table["source"] == "paper").all():  # The study has none of the paper's sites: list its own.
        sites = study.sites
        names = sites["name"].where(sites["name"] != "", sites["site"])
        ours = published.fitted_terms(study, units).assign(site=names, source="ours")
        table = pd.concat([table, ours[sites["status"] != "failed"]], ignore_index=True)
    return table.round({name: 1 if "(psf)" in name else 2 for name in table})


@ENTRIES.add(
    "Copper Mountain",
    "Copper Mountain by daily peaks and by the readings of 1 April",
    "real data",
    sources.DAILY_RECORD,
    (
        Choice(
            "month", "Month of the reading", 4, {calendar.month_name[m]: m for m in range(1, 7)}
        ),
        Slider("day", "Its day", 1, 1, 28),
        Slider("last_winter", "Last winter", PAPER_WINTERS.last_winter, 1990, 2030),
        *SITE_TAIL,
        UNITS,
    ),
    note="The daily peaks give a median 20 % above Table 3's, and the readings of 1 April give "
    "nearly its value. So the paper may have used such readings here. That is our inference: it "
    "does not say so, and this is the closest of about eight series compared.",
)
def peaks_or_readings(
    record: Record, month: int, day: int, last_winter: int, tail: int, position: str, units: str
) -> Exhibit:
    rules = dataclasses.replace(PAPER_WINTERS, last_winter=last_winter)
    readings = peaks_and_readings(record, month, day, rules)
    fit = dataclasses.replace(FIT, tail_fraction=as_fraction(tail), plotting_position=position)
    figure = figures.readings_plot(readings, fit, record.station, units=units)
    return Exhibit(figure, table=fits_of_readings(readings, fit, units).round(2))
