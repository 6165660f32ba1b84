"""The published values of Temel (2020) that its printed tables let us recompute."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from snowtools.check import Check, Kind, Known
from snowtools.studies.turkey.country_map import station_sites
from snowtools.studies.turkey.published import (
    kutahya_fit,
    printed_table,
    station_summary,
    ts498_load,
)
from snowtools.studies.turkey.service_life import exceedance_risk, return_period

_table, _kutahya = cache(printed_table), cache(kutahya_fit)
_DOUBLED = "The thesis counts station 17786 twice."
_SQUARED = "The text calls R what Table A.4's rows show to be R²."


def _check(
    place: str,
    quantity: str,
    published: float,
    tolerance: float,
    compute: Callable[[], float],
    known: Known | None = None,
    *,
    kind: Kind = Kind.PRINTED,
    matched: str = "",
) -> Check:
    source = f"Temel (2020), {place}"
    return Check(
        source, quantity, published, tolerance, compute, kind=kind, known=known, matched=matched
    )


_formula = partial(_check, kind=Kind.FORMULA)
_kutahya_check = partial(
    _check,
    kind=Kind.INPUTS,
    matched="We regress the normal score on ln(load), which gives the thesis's fit. The other way "
    "gives a 50-year load of 0.896 kPa.",
)


def _ts498_matches() -> int:
    cities = _table("A.5")
    ours = ts498_load(cities["zone"], cities["altitude_m"])
    return int(np.isclose(ours, cities["ts498_kPa"], rtol=0, atol=1e-6).sum())


def _summary(quantity: str) -> float:
    return station_summary().set_index("quantity").at[quantity, "recomputed"]


def _significant(number: str) -> pd.DataFrame:
    return _table(number)[_table(number)["p_value"] < 0.05]


def _depth_is_better() -> int:
    both = _significant("A.1").merge(_significant("A.2"), on="station", suffixes=("_swe", ""))
    return int((both["r"] > both["r_swe"]).sum())


def _excess(number: str, load: str, reference: str, sign: int) -> pd.Series:
    """Per cent by which a load is above (sign 1) or below (−1) the reference, where it is."""
    excess = sign * 100 * (_table(number)[load] / _table(number)[reference] - 1)
    return excess[excess > 0]


def _mean_station_altitude() -> float:
    return station_sites()["elevation_m"].mean()


def _mean_city_altitude(code_is_lower: bool) -> float:
    cities = _table("A.5")
    return cities["altitude_m"][(cities["ts498_kPa"] < cities["map_kPa"]) == code_is_lower].mean()


# A tolerance above half the last digit is for a value recomputed from rounded rows.
_SUMMARY = (
    ("Table A.4", "Mean load at the stations, kPa", 1.69, 0.005, None),
    ("Table A.4", "Map: mean load, kPa", 1.57, 0.005, None),
    ("Table A.4", "TS 498: mean load, kPa", 1.29, 0.005, None),
    ("Table A.4", "Map: mean error, %", 6, 0.5, None),
    ("Table A.4", "TS 498: mean error, %", 6, 0.5, None),
    ("Table A.4", "Map: mean error, kPa", -0.12, 0.005, None),
    ("Table A.4", "TS 498: mean error, kPa", -0.40, 0.005, None),
    ("Table A.4", "Map: load-weighted error, %", -7.21, 0.05, None),
    ("Table A.4", "TS 498: load-weighted error, %", -23.80, 0.05, None),
    ("§3.10", "Map: correlation R", 0.58, 0.005, Known(0.765, _SQUARED)),
    ("§3.10", "TS 498: correlation R", 0.40, 0.005, Known(0.635, _SQUARED)),
    ("§3.10", "Map: R², against the printed R", 0.58, 0.005, None),
    ("§3.10", "TS 498: R², against the printed R", 0.40, 0.005, None),
)
_code_at_stations = partial(_excess, "A.4", "ts498_kPa", "station_kPa")
_map_at_stations = partial(_excess, "A.3", "downscaled_kPa", "station_kPa")
_map_at_cities = partial(_excess, "A.5", "map_kPa", "ts498_kPa")

CHECKS = (
    _kutahya_check(
        "§3.5", "Kütahya μ of ln kPa", -1.3162, 5e-4, lambda: _kutahya().tail.location[0]
    ),
    _kutahya_check("§3.5", "Kütahya σ of ln kPa", 0.6026, 5e-4, lambda: _kutahya().tail.scale[0]),
    _kutahya_check("§3.5", "Kütahya R² of the tail", 0.95, 0.005, lambda: _kutahya().r_squared),
    _kutahya_check(
        "§3.5",
        "Kütahya 50-year load, kPa",
        0.9243,
        5e-4,
        lambda: _kutahya().tail.return_level(50)[0],
    ),
    _formula(
        "§3.5", "Return period for 10 % in 20 years", 190, 0.5, lambda: return_period(20, 0.1)
    ),
    _formula(
        "§3.5", "Return period for 10 % in 50 years", 475, 0.5, lambda: return_period(50, 0.1)
    ),
    _formula(
        "§3.5",
        "Chance of the 50-year load in 20 years",
        0.33,
        0.005,
        lambda: exceedance_risk(50, 20),
    ),
    _formula(
        "§3.5",
        "Chance of the 50-year load in 50 years",
        0.64,
        0.005,
        lambda: exceedance_risk(50, 50),
    ),
    _formula(
        "Table A.5",
        "Cities whose TS 498 load we reproduce",
        81,
        0,
        _ts498_matches,
        matched="An altitude takes Table 3's next row up, since that gives Table A.5.",
    ),
    *(
        _check(
            place,
            quantity,
            published,
            tolerance,
            partial(_summary, quantity),
            known,
            matched=_SQUARED * ("R²" in quantity),
        )
        for place, quantity, published, tolerance, known in _SUMMARY
    ),
    _check(
        "§3.3",
        "Stations with water equivalent",
        99,
        0,
        lambda: len(_table("A.1")),
        Known(98, _DOUBLED),
    ),
    _check("§3.3", "Stations with depth", 247, 0, lambda: len(_table("A.2")), Known(246, _DOUBLED)),
    _check(
        "§3.4",
        "Mean significant R, water equivalent",
        0.62,
        0.005,
        lambda: _significant("A.1")["r"].mean(),
    ),
    _check(
        "§3.4", "Mean significant R, depth", 0.65, 0.005, lambda: _significant("A.2")["r"].mean()
    ),
    _check("§3.4", "Stations where depth correlates better", 46, 0, _depth_is_better),
    _check("§3.8", "Stations below the downscaled load", 21, 0, lambda: len(_map_at_stations(1))),
    _check("§3.8", "Mean overestimate there, %", 44.43, 0.5, lambda: _map_at_stations(1).mean()),
    _check(
        "§3.8", "Mean underestimate elsewhere, %", 28.5, 0.5, lambda: _map_at_stations(-1).mean()
    ),
    _check("§3.10", "Mean altitude of the stations by Eq. 11, m", 1038, 10, _mean_station_altitude),
    _check("§3.10", "Stations above TS 498", 24, 0, lambda: len(_code_at_stations(-1))),
    _check(
        "§3.10", "TS 498's mean shortfall there, %", 33, 0.5, lambda: _code_at_stations(-1).mean()
    ),
    _check(
        "§3.10", "TS 498's mean excess elsewhere, %", 51, 0.5, lambda: _code_at_stations(1).mean()
    ),
    _check("§3.10", "Cities where the map is above TS 498", 32, 0, lambda: len(_map_at_cities(1))),
    _check("§3.10", "Mean difference there, %", 67, 0.5, lambda: _map_at_cities(1).mean()),
    _check(
        "§3.10",
        "Mean altitude there, m",
        905,
        0.5,
        partial(_mean_city_altitude, True),
        Known(906, "The text seems to drop the fraction."),
    ),
    _check(
        "§3.10",
        "Cities where the map is below TS 498",
        46,
        0,
        lambda: len(_map_at_cities(-1)),
        Known(49, "Table A.5 has 49, and 32 + 49 = 81; the text's means are those of the 49."),
    ),
    _check("§3.10", "Mean difference in those, %", 37, 0.5, lambda: _map_at_cities(-1).mean()),
    _check("§3.10", "Mean altitude of those, m", 621, 0.5, partial(_mean_city_altitude, False)),
)
