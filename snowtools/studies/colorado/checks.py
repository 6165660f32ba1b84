"""The published values of DeBock et al. (2017)."""

from functools import cache, partial

import numpy as np
import pandas as pd

from snowtools.check import Check, Kind, Known
from snowtools.density.colorado import COMPACTED, SETTLED
from snowtools.density.formulas import PowerLaw, fit_power_law
from snowtools.density.pairs import Pairs
from snowtools.loads.conversions import site_ratios
from snowtools.pooling.bias import derive_correction, simulate_bias
from snowtools.pooling.influence import heterogeneity
from snowtools.studies.colorado.method import ColoradoStudy
from snowtools.studies.colorado.published import (
    beside_table_2,
    beside_table_3,
    classed_winters,
    printed_denver_loads,
    printed_sites,
)
from snowtools.studies.colorado.reproduction import (
    PAIRED_FIT,
    copper_mountain,
    fits_of_readings,
    paper_pairs,
    paper_study,
    peaks_and_readings,
)
from snowtools.units import INCH, PSF

_PAPER = "DeBock et al. (2017)"
OWN_MEDIAN, OWN_SIGMA = "own median (psf)", "own σ"
MEDIAN, SIGMA = "cluster median (psf)", "cluster σ"
# Where our winters or clusters are not the paper's, a tolerance is about one standard error of a
# fit. Two sites have the paper's own record, to within three winters.
_SHARE, _SAME_RECORD = 0.15, 0.05
_FACTOR_TOLERANCE = 0.03  # the spread of the simulated factor over the usual plotting positions


@cache
def _table_2(study: ColoradoStudy) -> pd.DataFrame:
    return beside_table_2(study).query("source == 'ours'").set_index("years")


def _denver_load(family: str, years: int) -> float:
    return _table_2(paper_study())[family].loc[years]


def _site_fit(site: str, term: str) -> float:
    return beside_table_3(paper_study()).query("source == 'ours'").set_index("site")[term].loc[site]


def _on_first_of_april(term: str) -> float:
    return fits_of_readings(peaks_and_readings(copper_mountain()))[term].iloc[-1]


def _statewide_heterogeneity() -> float:
    return heterogeneity(paper_study().sites.query("winters >= 30")["cov"].dropna())


def _bias_factor() -> float:
    return max(simulate_bias([0.2, 1.05], sites=4000)["factor"], key=lambda f: abs(f - 1.16))


def _light_tail(sigma: float) -> float:
    return float(derive_correction()(np.array(sigma)))


_classed = cache(classed_winters)


def _winters(snow: str) -> pd.DataFrame:
    winters = _classed(paper_pairs())
    return winters[winters["snow"] == snow]


@cache
def _ratios(pairs: Pairs) -> pd.DataFrame:
    return site_ratios(_classed(pairs), "colorado", PAIRED_FIT)


def _median_ratio(statistic: str) -> float:
    return _ratios(paper_pairs())[statistic].median()


def _eight_in_ten(statistic: str) -> str:
    low, high = _ratios(paper_pairs())[statistic].quantile([0.1, 0.9])
    return f"Eight in ten sites lie between {low:.2f} and {high:.2f}."


def _psf(law: PowerLaw, inches: float) -> float:
    return float(law.at(inches * INCH)) / PSF


def _refitted_psf(snow: str, inches: float) -> float:
    return _psf(fit_power_law(_winters(snow)["depth_mm"], _winters(snow)["load"]), inches)


def _tobiasson_shortfall() -> float:
    compacted = _winters("compacted")
    return 100 * (1 - SETTLED.at(compacted["depth_mm"]).sum() / compacted["load"].sum())


_SHORTER = "Our record has 68 of the paper's 121 winters, and its largest load is 22 psf, not 32."
_DENVER = {
    ("normal", 1000): Known(26.5, _SHORTER),
    ("gamma", 1000): Known(31, _SHORTER),
    ("log-gamma", 1000): Known(41.5, f"{_SHORTER} Our log-gamma also has a third parameter."),
}
_ONE_CLUSTER = "Our eastern slope has 15 sites, one cluster, with a heavier tail than the paper's."
_LONGER = "Our record has 116 winters, and the paper's 63."
_PEAKS = "We fit daily peaks. The paper probably fitted readings of 1 April, which are lower."
_SITES = {
    ("Denver-Stapleton", MEDIAN): Known(3.4, _ONE_CLUSTER),
    ("Denver-Stapleton", SIGMA): Known(0.89, _ONE_CLUSTER),
    ("Boulder", OWN_MEDIAN): Known(6.3, _LONGER),
    ("Boulder", OWN_SIGMA): Known(0.63, _LONGER),
    ("Boulder", MEDIAN): Known(4.15, _ONE_CLUSTER),
    ("Copper Mountain", OWN_MEDIAN): Known(92.5, _PEAKS),
    ("Copper Mountain", MEDIAN): Known(90, _PEAKS),
}
_REGIONS = "Our regions approximate a picture, and were drawn to agree with Table 1's six sites."
_HAZEN = (
    "The paper names no plotting position. Hazen's was chosen because it comes nearest Eq. 4; "
    "Blom's gives 1.19 and Weibull's 1.21."
)
_APRIL = "The readings of 1 April were the nearest to Table 3 of about eight series tried."


def _share(site: str, term: str) -> float:
    same = site in ("Geneva Park", "Copper Mountain") and term in (OWN_MEDIAN, OWN_SIGMA)
    return _SAME_RECORD if same else _SHARE


_from_records = partial(Check, kind=Kind.RECORDS)
_simulated = partial(Check, kind=Kind.SIMULATION)

CHECKS = [
    *(
        _from_records(
            f"{_PAPER}, Table 2",
            f"Denver's {years:,}-year load, {family}, psf",
            load,
            round(_SHARE * load, 1),
            partial(_denver_load, family, years),
            known=_DENVER.get((family, years)),
        )
        for family, loads in printed_denver_loads().loc[[50, 1000]].to_dict().items()
        for years, load in loads.items()
    ),
    *(
        _from_records(
            f"{_PAPER}, Table 3",
            f"{site}, {term}",
            value,
            round(_share(site, term) * value, 2),
            partial(_site_fit, site, term),
            known=_SITES.get((site, term)),
            matched=_REGIONS * (term in (MEDIAN, SIGMA)),
        )
        for site, *values in printed_sites().dropna().filter(regex="median|sigma").itertuples()
        for term, value in zip((OWN_MEDIAN, OWN_SIGMA, MEDIAN, SIGMA), values, strict=True)
    ),
    *(
        _from_records(
            f"{_PAPER}, Table 3",
            f"Copper Mountain read on 1 April, {term}",
            value,
            round(_SAME_RECORD * value, 2),
            partial(_on_first_of_april, term),
            matched=_APRIL,
        )
        for term, value in ((OWN_MEDIAN, 75.7), (OWN_SIGMA, 0.18))
    ),
    _from_records(
        f"{_PAPER}, Eq. 3",
        "Heterogeneity of all sites",
        2.8,
        _SHARE * 2.8,
        _statewide_heterogeneity,
        known=Known(3.65, "Few of our sites are on the plains, which lowers the median COV."),
    ),
    _from_records(
        f"{_PAPER}, Eq. 3",
        "Heterogeneity of the median cluster",
        1.5,
        _SHARE * 1.5,
        lambda: paper_study().sites["heterogeneity"].median(),
        known=Known(1.85, "Our regions approximate the paper's, and hold 188 of its 327 sites."),
    ),
    _simulated(
        f"{_PAPER}, Eq. 4",
        "Simulated bias factor, the further of σ = 0.2 and 1.05",
        1.16,
        _FACTOR_TOLERANCE,
        _bias_factor,
        matched=_HAZEN,
    ),
    *(
        _simulated(
            f"{_PAPER}, Eq. 5",
            f"A light tail's σ = {sigma} corrected by our simulation, against the equation",
            round(0.97 * sigma + 0.03, 4),
            round(0.005 + _FACTOR_TOLERANCE * sigma, 4),  # Its constant is rounded to 0.01.
            partial(_light_tail, sigma),
            known=known,
            matched=_HAZEN,
        )
        for sigma, known in (
            (0.15, None),
            (0.2, None),
            (0.3, Known(0.35, "We get about 1.15 σ, which meets Eq. 5 only near σ = 0.17.")),
        )
    ),
    # The paper's pairs are nearly ours for compacted snow; for settled snow we have a third.
    *(
        _from_records(
            f"{_PAPER}, Fig. 2",
            f"Load of {inches} in of {snow} snow by a curve fitted to our pairs, psf",
            load := round(_psf(law, inches), 1),
            round(_SAME_RECORD * load, 1),
            partial(_refitted_psf, snow, inches),
        )
        for snow, law, inches in (
            ("compacted", COMPACTED, 30),
            ("compacted", COMPACTED, 60),
            ("compacted", COMPACTED, 90),
            ("settled", SETTLED, 12),
        )
    ),
    _from_records(
        f"{_PAPER}, after Eq. 2",
        "Shortfall of Tobiasson's curve on compacted snow (20 to 30), %",
        25.0,
        5.0,
        _tobiasson_shortfall,
    ),
    *(
        _from_records(
            f"{_PAPER}, Fig. 3",
            f"Median converted over measured {statistic} (0.99 to 1.02)",
            1.005,
            0.02,  # that range, and half the last digit
            partial(_median_ratio, statistic),
            known=Known(0.977, "Our 128 sites are not all the paper's 133.") if differs else None,
            note=partial(_eight_in_ten, statistic),
        )
        for statistic, differs in (("mean", False), ("COV", True), ("50-year load", False))
    ),
]
