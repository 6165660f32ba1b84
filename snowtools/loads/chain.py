"""The steps that every route takes after a method's recipe: flags, loads, and the result.

Grids have no records to review, and join at `load_table`.
"""

import dataclasses
from collections import Counter
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from snowtools.fitting import Distribution
from snowtools.fitting.bootstrap import percent
from snowtools.fitting.distribution import PARAMETERS
from snowtools.flags import in_words
from snowtools.loads.facts import Facts, flags_by_key, winter_keys
from snowtools.loads.flags import failed_rows
from snowtools.loads.left_out import add_loads_with_errors, error_notes
from snowtools.loads.recipe import SiteFits, maxima_in
from snowtools.loads.review import Review
from snowtools.loads.settings import Settings
from snowtools.loads.station_result import SiteLoads, review_tables
from snowtools.loads.table import load_table, with_intervals
from snowtools.loads.winter_flags import flag_sites

Kind = TypeVar("Kind", bound=SiteLoads)


def flag_winters(fits: SiteFits, review: Review) -> SiteFits:
    """`fits` with the flags and remarks that its records and their winters give rise to."""
    sites, maxima = fits.sites.copy(), review.mark_suspects(fits.maxima)
    flag_sites(sites, maxima, review)
    return dataclasses.replace(fits, sites=sites, maxima=maxima)


def solve_loads(fits: SiteFits, review: Review, settings: Settings) -> pd.DataFrame:
    """The loads in the user's unit, after `flag_winters`; an unread input gets a failed row."""
    fits, scenario, seed = _with_unread_inputs(fits, review), settings.scenario, settings.seed
    table = load_table(fits.sites, fits.distribution, settings, shortest=fits.shortest_period)
    if (level := settings.interval) is not None and (resample := fits.resample):
        periods = settings.periods()
        table = with_intervals(table, lambda row: resample(row, seed), scenario, periods, level)
    table = table.assign(snow_factor=scenario.snow_factor).join(_provenance(fits))
    # Programs may count columns, so those of earlier releases keep their places.
    table["remarks"] = table.pop("remarks")
    if review.reviewer.leaves_out_errors:
        table = add_loads_with_errors(table, review, settings)
    table["simulated"] = table["site"].isin(review.simulated_sites(fits.maxima))
    return table


def assemble_result(
    kind: type[Kind],
    table: pd.DataFrame,
    fits: SiteFits,
    review: Review,
    settings: Settings,
    *,
    made_by: Callable[..., Any],
    notes: tuple[str, ...] = (),
    **fields: Any,
) -> Kind:
    """The result of `solve_loads`. Here its flags and settings are put into words."""
    by_station = {each.findings.station.id: each for each in review.summaries}
    facts = Facts(
        settings=settings,
        flags=flags_by_key(table["site"].tolist(), table["flags"].tolist()),
        remarks=flags_by_key(table["site"].tolist(), table["remarks"].tolist()),
        winter_flags=flags_by_key(winter_keys(fits.maxima), fits.maxima["flags"].tolist()),
        fits_tail=fits.fits_tail,
        files={station: each.files for station, each in by_station.items()},
        records={station: each.record for station, each in by_station.items() if each.record},
        resample=fits.resample,
    )
    return kind(
        table=in_words(table),
        maxima=maxima_in(fits.maxima, settings.units),
        **review_tables(review, fits.maxima, fits.site_of),
        scenario=settings.scenario,
        settings=_settings_in_words(fits, review, settings),
        notes=tuple(dict.fromkeys([*_notes(table, fits, review, settings), *notes])),
        arguments=settings.as_arguments(made_by),
        _facts=facts,
        **fields,
    )


def _settings_in_words(fits: SiteFits, review: Review, settings: Settings) -> dict[str, str]:
    words = {"Method": fits.description, **fits.choices, "Winters": str(settings.rules)}
    words |= review.removals()
    for name, value in settings.reading.chosen().items():
        words[name.replace("_", " ").capitalize()] = str(value)
    if columns := settings.reading.columns:
        words["Columns"] = ", ".join(f"{role} from “{name}”" for role, name in columns.items())
    if used := sorted(set(fits.maxima["conversion"][fits.maxima["kept"]].unique()) - {""}):
        words["Depth to load"] = ", ".join(used)
    if settings.interval is not None and fits.resample:
        drawn = fits.interval_words or f"parametric bootstrap with seed {settings.seed}"
        words["Intervals"] = f"{percent(settings.interval)}, {drawn}"
    return words | settings.scenario.describe(settings.units)


def _notes(table: pd.DataFrame, fits: SiteFits, review: Review, settings: Settings) -> list[str]:
    notes, kept = review.idle_notes(), fits.maxima["kept"]
    has_intervals = settings.interval is not None and fits.resample is not None
    if converted := int((fits.maxima["source"][kept] == "depth").sum()):
        include = "include" if fits.covers_conversion else "do not include"
        in_intervals = f" The intervals {include} that error." * has_intervals
        notes.append(
            f"{converted:,} of {kept.sum():,} winters {'was' if converted == 1 else 'were'} "
            "converted from depth. At a site with mostly converted winters, the loads can be off "
            f"by a third.{in_intervals} Try another conversion to see how much it matters."
        )
    if settings.interval is not None and not has_intervals:
        notes.append(f"The {settings.method} method has no bootstrap, so there are no intervals.")
    return [*notes, *error_notes(table), *settings.scenario.usage_notes(), *fits.notes]


def _with_unread_inputs(fits: SiteFits, review: Review) -> SiteFits:
    if not review.failures:
        return fits
    unread = failed_rows(review.failures)
    blank = {"i": 0, "b": False, "O": ""}
    empty = {name: blank.get(kind.kind, np.nan) for name, kind in fits.sites.dtypes.items()}
    empty.pop("year", None)  # It may be missing, unlike a count.
    unread = pd.DataFrame(empty, unread.index).assign(**unread)
    unfitted = Distribution("gev", np.full(len(unread), np.nan), np.nan, np.nan, np.nan)
    return dataclasses.replace(
        fits,
        sites=pd.concat([fits.sites, unread], ignore_index=True),
        distribution=Distribution.concatenate([fits.distribution, unfitted]),
        shortest_period=np.append(
            np.broadcast_to(fits.shortest_period, len(fits.sites)), np.ones(len(unread))
        ),
    )


def _provenance(fits: SiteFits) -> pd.DataFrame:
    """Each site's conversion, its parameters in kPa, and its converted and suspect winters."""
    sites, kept = fits.sites["site"].tolist(), fits.maxima["kept"].to_numpy(bool)
    site, source, conversion, suspect = (
        fits.maxima[name].to_numpy()[kept] for name in ("site", "source", "conversion", "suspect")
    )
    converted = source == "depth"
    first_conversion = dict(zip(site[converted][::-1], conversion[converted][::-1], strict=True))
    from_depth, suspected = Counter(site[converted]), Counter(site[suspect != ""])
    return pd.DataFrame(
        {
            "conversion": [first_conversion.get(each, "") for each in sites],
            **{name: getattr(fits.distribution, name) for name in ("family", *PARAMETERS)},
            "depth_winters": [from_depth[each] for each in sites],
            "suspect_winters": [suspected[each] for each in sites],
        }
    )
