"""Each depth-to-load conversion written out, with the numbers that the code uses."""

from typing import Any

from snowtools.density import history
from snowtools.density.colorado import COMPACTED, SETTLED, Colorado, compacted_share
from snowtools.density.european import European
from snowtools.density.formulas import FixedDensity, PowerLaw, RockyMountain
from snowtools.density.mass_balance import MassBalance
from snowtools.density.seasonal import STURM_CLASSES, Hill, Sturm
from snowtools.density.trained import Trained
from snowtools.density.weather_blend import WeatherBlend
from snowtools.records import Record, Station

_SNOW_TERMS = ("", "ln(h / 500)", "ln((q + 25) / 500)", "ln((m + 25) / 500)", "day / 100")
_BY_DENSITY = "load = depth × density × g"


def equation(conversion: Any, station: Station, record: Record | None) -> list[str]:
    """Lines that a reader can check a converted winter against."""
    match conversion:
        case history.DepthHistory():
            return _history(conversion, station, record)
        case WeatherBlend():
            by_depth = _history(conversion.base, station, record)
            if record is not None and conversion.for_record(record).name != conversion.name:
                return by_depth
            return [
                f"load = {conversion.bias_factor:g} × √(load from depth × load from the mass "
                "balance), day by day. A winter without its weather takes the load from depth, "
                "times the average effect of the weather at this station.",
                f"{equation(MassBalance(), station, record)[0]} The wind is taken as 3 m/s.",
                f"From depth, {by_depth[0]}",
                *by_depth[1:],
            ]
        case PowerLaw():
            tobiasson = conversion.name.startswith(("tobiasson", SETTLED.name))
            return [_power(conversion) + " (Tobiasson and Greatorex 1997)" * tobiasson]
        case FixedDensity():
            return [f"{_BY_DENSITY}, with a density of {conversion.density:g} kg/m³"]
        case Colorado():
            share = compacted_share(station.elevation_m, station.latitude, station.longitude)
            return [
                f"settled snow: {_power(SETTLED)}",
                f"compacted snow: {_power(COMPACTED)}",
                f"At this altitude the compacted curve has {share:.0%} of the weight (DeBock et "
                "al. 2017, Eqs. 1 and 2).",
            ]
        case RockyMountain():
            return [
                "load (psf) = 0.90 × depth (in) up to 22 in, and 2.36 × depth − 31.9 above (Sack "
                "and Sheikh-Taheri 1986)"
            ]
        case Sturm():
            densest, first, per_cm, per_day = STURM_CLASSES[conversion.climate]
            return [
                f"{_BY_DENSITY}, with density (g/cm³) = ({densest:g} − {first:g}) × (1 − "
                f"exp(−{per_cm:g} h − {per_day:g} day)) + {first:g}",
                "h is the depth in cm, and the day counts from 1 January (Sturm et al. 2010).",
            ]
        case Hill():
            return [
                "water (mm) = 0.0533 h^0.9480 P^0.1701 T^−0.1314 d^0.2922 while snow builds up, "
                "and 0.0481 h^1.0395 P^0.1699 T^−0.0461 d^0.1804 while it melts",
                "The second has the weight (1 + tanh(0.01 (d − 180))) / 2. h is the depth and P "
                "the winter precipitation in mm, T the range of monthly temperatures in °C, and d "
                "is 1 on 1 October (Hill et al. 2019).",
            ]
        case European():
            density = conversion.describe(record) if record else "by depth, altitude or date"
            return [f"{_BY_DENSITY}, with that country's density: {density} (Temel 2020, Table 1)"]
        case MassBalance():
            return [
                "A daily balance of the pack's water: precipitation adds to it, and a fall in "
                "depth beyond settling removes its share (Mo et al. 2022, Eqs. 2 to 10)."
            ]
        case Trained():
            return [
                f"{_BY_DENSITY}. The density has no equation: a regression {conversion.name} gives "
                "it from depth, month, elevation and climate (after Bean et al. 2021, §5.4)."
            ]
    return ["A conversion written by the user in Python; snowtools does not know its equation."]


def _power(law: PowerLaw) -> str:
    return f"load (psf) = {law.coefficient:.5g} × depth (in)^{law.exponent:.5g}"


def _history(model: history.DepthHistory, station: Station, record: Record | None) -> list[str]:
    if record is not None and history.sampling(record) == "maxima":
        return [
            f"lowland curve: {_power(SETTLED)} (Tobiasson and Greatorex 1997)",
            f"mountain curve: {_power(model.mountain)}",
            f"The record has {model.describe(record).partition(';')[0]}. The density is kept "
            f"within {history.LIGHTEST:g} to {history.DENSEST:g} kg/m³.",
        ]
    terms, site = list(_SNOW_TERMS), history.site_terms(station)
    weights = list(model.anywhere if site is None else model.with_site[: len(terms)])
    if site is not None:
        weights[0] += float(site @ model.with_site[len(terms) : -1])
        weights.append(model.with_site[-1] * site[history.SITE_TERMS.index("latitude")])
        terms.append("(m + 25) / (m + 275)")
    score = " ".join(
        f"{'−' if weight < 0 else '+'} {abs(weight):.4f} {term}".rstrip()
        for weight, term in zip(weights, terms, strict=True)
    )
    return [
        f"{_BY_DENSITY}, with density (kg/m³) = {history.LIGHTEST:g} + "
        f"{history.DENSEST - history.LIGHTEST:g} / (1 + exp(−s))",
        f"s = {score.removeprefix('+ ')}",
        "h is the day's depth in mm, m its exponentially weighted mean over 30 days, and q the "
        "fourth root of the same mean of h⁴; the day counts from 1 January. The coefficients are "
        "snowtools' own, fitted to NOAA and NRCS stations that measure both depth and water"
        + ("." if site is None else ", and include this site's position and elevation."),
    ]
