"""The station table that a case study draws on, and the filters that thin it."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from snowtools.datasets import load_records
from snowtools.datasets.hubbard_brook import ESTIMATED_ELEVATION
from snowtools.datasets.loading import Inputs
from snowtools.density import Conversion
from snowtools.errors import FitError, InputError, SettingError
from snowtools.fitting import Distribution, FitMethod
from snowtools.flags import Flag, in_words
from snowtools.loads.flags import add_remark
from snowtools.loads.format_1 import marked_in
from snowtools.loads.settings import Settings
from snowtools.loads.stations import fit_inputs
from snowtools.maxima import WinterRules
from snowtools.records import Record
from snowtools.studies.new_hampshire import method as crrel
from snowtools.studies.new_hampshire.published import ELEVATION_LIMIT
from snowtools.units import FOOT, load_factor

FIRST_ORDER, CO_OP, NON_NWS = "first-order", "co-op", "non-NWS"
_REQUIRED = ("latitude", "longitude", "elevation_m", "load_50")
_ESTIMATED = Flag("estimated elevation", "the elevation is an estimate")
_OPTIONAL = ("record_max", "winters", "snow_free_winters", "ratio")


def station_loads(
    inputs: Inputs, *, conversion: str | Conversion | None = None, rules: WinterRules | None = None
) -> pd.DataFrame:
    """Fit the study's lognormal to each station, and give the table that a case study needs.

    As in the study, a first-order station has one row for each of its two measurements.

    Parameters
    ----------
    inputs : files, folders, station ids, tables or records
        Whatever `load_records` takes.
    conversion : str or Conversion, optional
        From depth to load; by default Tobiasson's curve.
    rules : WinterRules, optional
        The season, and which winters count; by default the national study's.

    Returns
    -------
    pandas.DataFrame
        Columns site, name, network ("first-order", "co-op" or "non-NWS"), source ("swe" or
        "depth", whichever gave most winters), latitude, longitude, elevation_m, load_50 and
        record_max (kPa), winters, snow_free_winters, ratio (pg/pmax), status, reason, simulated,
        remarks and estimated_elevation.

    References
    ----------
    Tobiasson et al. (2002), §3 and §5.

    Examples
    --------
    >>> from snowtools.studies import new_hampshire as nh
    >>> print(nh.station_loads("kutahya").at[0, "winters"])
    40
    """
    network, rules = load_records(inputs), rules or WinterRules()
    batches: dict[str, list[Record]] = {}
    for record in network.records:
        for source in _sources(record, rules):
            batches.setdefault(source, []).append(record)
    tables = [
        _fitted(records, conversion, dataclasses.replace(rules, source=s))
        for s, records in batches.items()
    ]
    if unread := network.failures:
        failed = {"site": list(unread), "name": list(unread), "reason": list(unread.values())}
        blank = {"simulated": False, "remarks": "", "estimated_elevation": False}
        tables.append(pd.DataFrame(failed).assign(winters=0, status="failed", **blank))
    return pd.concat(tables).sort_values("site", kind="stable", ignore_index=True)


def _network(record: Record) -> str:
    if record.station.network != "ghcn":
        return NON_NWS
    return FIRST_ORDER if record.station.id.startswith("USW") else CO_OP


def _sources(record: Record, rules: WinterRules) -> tuple[str, ...]:
    both = record.values.reindex(columns=["swe_mm", "depth_mm"]).notna().any().all()
    apart = both and rules.source == "any" and _network(record) == FIRST_ORDER
    return ("swe", "depth") if apart else (rules.source,)


def _fitted(
    records: Sequence[Record], conversion: str | Conversion | None, rules: WinterRules
) -> pd.DataFrame:
    fits, _ = fit_inputs(
        Settings(inputs=records, method="crrel", conversion=conversion, rules=rules)
    )
    estimated = [ESTIMATED_ELEVATION in record.notes for record in records]
    add_remark(fits.sites, estimated, _ESTIMATED)
    sites, kept = in_words(fits.sites), fits.maxima[fits.maxima["kept"]]
    measured = sites["site"].map((kept["source"] == "swe").groupby(kept["site"]).mean())
    return sites[["site"]].assign(
        name=sites["name"].where(sites["name"] != "", sites["site"]),
        network=[_network(record) for record in records],
        source=np.where((measured >= 0.5) | (rules.source == "swe"), "swe", "depth"),
        **sites[["latitude", "longitude", "elevation_m"]],
        load_50=fits.distribution.return_level(50),
        record_max=sites["site"].map(kept.groupby("site")["load"].max()),
        winters=sites["winters"],
        snow_free_winters=sites["site"].map((kept["load"] == 0).groupby(kept["site"]).sum()),
        **sites[["ratio", "status", "reason"]],
        simulated=[record.source.simulated for record in records],
        remarks=sites["remarks"],
        estimated_elevation=estimated,
    )


def checked_stations(stations: pd.DataFrame) -> pd.DataFrame:
    """Any table of stations with every column of `station_loads`, its loads in kPa."""
    missing = [name for name in _REQUIRED if name not in getattr(stations, "columns", ())]
    if missing:
        raise InputError(
            f"The stations need to be a table with {', '.join(missing)}. `station_loads` makes "
            "one from files, station ids or records."
        )
    table = stations.reset_index(drop=True)
    try:
        numbers = table.reindex(columns=[*_REQUIRED, *_OPTIONAL]).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The station table has text for a number ({error}). Correct it."
        ) from error
    impossible = np.isinf(numbers).any(axis=1) | (numbers["latitude"].abs() > 90)
    if (impossible := impossible | (numbers["load_50"] < 0)).any():
        raise InputError(
            f"Row {impossible.argmax() + 1} of the station table has an impossible position or "
            "load. Correct it, or leave a missing value empty."
        )
    if "unit" in table:
        factors = table["unit"].map(load_factor)
        numbers[["load_50", "record_max"]] = numbers[["load_50", "record_max"]].mul(factors, axis=0)
    numbers["ratio"] = numbers["ratio"].fillna(numbers["load_50"] / numbers["record_max"])
    numbers["record_max"] = numbers["record_max"].fillna(numbers["load_50"] / numbers["ratio"])
    words = table.reindex(columns=["name", "site", "network", "source", "reason", "remarks"])
    words = words.astype(object).fillna("").astype(str)
    words["name"] = words["name"].where(words["name"] != "", words["site"])
    checked = words[["name", "network", "source"]].join(numbers)
    for name in ("simulated", "estimated_elevation"):
        checked[name] = np.array(table[name] if name in table else marked_in(words, name), bool)
    return checked


@dataclass(frozen=True, kw_only=True)
class Filters:
    """Which stations count in a case study. None turns a filter off.

    Parameters
    ----------
    min_winters : int or None, default 15
        The shortest record.
    min_ratio, max_ratio : float or None, default 0.9 and 1.7
        The limits of pg/pmax, the 50-year load over the largest on record.
    max_elevation_m : float or None, default 762
        2,500 ft, which is meant for New Hampshire.

    References
    ----------
    Tobiasson et al. (2002), §9.
    """

    min_winters: int | None = crrel.MIN_WINTERS
    min_ratio: float | None = crrel.MIN_RATIO
    max_ratio: float | None = crrel.MAX_RATIO
    max_elevation_m: float | None = ELEVATION_LIMIT

    def __post_init__(self) -> None:
        if any(limit is not None and np.isnan(limit) for limit in vars(self).values()):
            raise SettingError("A filter's limit is not a number. Use None to turn it off.")
        if self.max_ratio is not None and (self.min_ratio or 0) > self.max_ratio:
            raise SettingError("The lowest pg/pmax is above the highest. Swap them.")


UNFILTERED = Filters(min_winters=None, min_ratio=None, max_ratio=None, max_elevation_m=None)


def exclusions(stations: pd.DataFrame, filters: Filters) -> pd.Series:
    """The first reason for which each of the `checked_stations` does not count, or ''."""
    winters, elevation = stations["winters"], stations["elevation_m"].round(6)
    ratio = stations["ratio"].round(9)
    rules = {"no 50-year load": stations["load_50"].isna(), "no elevation": elevation.isna()}
    if filters.min_winters is not None:
        rules["record length unknown"] = winters.isna()
        rules[f"under {filters.min_winters} winters"] = winters < filters.min_winters
    if filters.min_ratio is not None:
        rules[f"pg/pmax under {filters.min_ratio:g}"] = ratio < filters.min_ratio
    if filters.max_ratio is not None:
        rules[f"pg/pmax over {filters.max_ratio:g}"] = ratio > filters.max_ratio
    if filters.min_ratio is not None or filters.max_ratio is not None:
        rules["pg/pmax unknown"] = ratio.isna()
    if (highest := filters.max_elevation_m) is not None:
        rules[f"above {highest / FOOT:,.0f} ft"] = elevation > round(highest, 6)
    return pd.Series(np.select(list(rules.values()), list(rules), ""), stations.index, object)


_GOOD_RATIO = 1.11  # Waterville Valley


@dataclass(frozen=True, eq=False, kw_only=True)
class StationFit:
    """One station's winter maxima in kPa, their lognormal, and its pg/pmax."""

    name: str
    maxima: np.ndarray
    distribution: Distribution
    ratio: float
    simulated: bool


def ratio_examples(records: Sequence[Record], fit: FitMethod = crrel.FIT) -> list[StationFit]:
    """The station whose pg/pmax is nearest Figure 6's good fit, then the highest and the lowest.

    A station with a suspect maximum is passed over, since a misreport makes an extreme ratio.
    """
    fits, _ = fit_inputs(Settings(inputs=records, method="crrel", fit=fit))
    kept = fits.maxima[fits.maxima["kept"]]
    ratios = fits.sites["ratio"][~fits.sites["site"].isin(kept["site"][kept["suspect"] != ""])]
    if (ratios := ratios.dropna()).empty:
        raise FitError(
            "No station has a fit that is free of suspect winters. `station_loads` says why."
        )
    rows = (ratios - _GOOD_RATIO).abs().idxmin(), ratios.idxmax(), ratios.idxmin()
    return [
        StationFit(
            name=records[row].station.name or records[row].station.id,
            maxima=kept["load"][kept["site"] == records[row].station.id].to_numpy(),
            distribution=fits.distribution[[row]],
            ratio=ratios[row],
            simulated=records[row].source.simulated,
        )
        for row in dict.fromkeys(map(int, rows))
    ]
