"""From records to the scores of several methods."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from snowtools.arguments import require_number, require_switch
from snowtools.backtesting.result import Backtest
from snowtools.backtesting.scores import Turn, fitted, promised_loads, score
from snowtools.backtesting.winters import SPLITS, Winters, read_winters
from snowtools.datasets.collection import chosen_stations
from snowtools.density import Conversion, get_conversion
from snowtools.errors import FitError, SettingError, require_choice
from snowtools.files import PathLike
from snowtools.fitting.bootstrap import check_level, percent
from snowtools.fitting.families import Array
from snowtools.loads.methods import METHODS, study
from snowtools.loads.settings import Settings
from snowtools.maxima import WinterRules
from snowtools.records.options import ReadOptions
from snowtools.units import load_factor

_FEW_PROMISED = 10


def backtest(
    inputs: Any,
    *,
    methods: str | Sequence[str] = ("national", "pooled"),
    split: str = "alternate",
    return_periods: Sequence[float] = (10, 20, 50, 100, 1000),
    fit_winters: int | None = None,
    min_winters: int = 20,
    min_snowy_share: float = 0.0,
    first_scored: int | None = None,
    trend: bool = False,
    keep_suspects: bool = False,
    units: str = "psf",
    conversion: str | Conversion | None = None,
    rules: WinterRules | None = None,
    decisions: PathLike | None = None,
    interval: float = 0.9,
    seed: int = 0,
    input_units: str | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    workers: int | None = 1,
    **reading: Any,
) -> Backtest:
    """Fit some winters by each method, and count how often the others exceed its loads.

    A T-year load should be exceeded once in T winters. All methods get the same maxima, and
    are scored on the winters for which all of them have loads.

    Parameters
    ----------
    inputs : str, path, Record or a list of them
        Files, folders, station ids or records. It takes many stations to judge a rare load.
    methods : str or sequence of str, default ("national", "pooled")
        As for `design_loads`. Quantile losses are compared with the first one's.
    split : {"alternate", "runs", "forward"}, default "alternate"
        Odd and even winters or alternate runs of five, each fitted and scored in turn; or the
        earlier winters fitted and the later ones scored.
    return_periods : sequence of float, default (10, 20, 50, 100, 1000)
        In years.
    fit_winters : int, optional
        Fit only the last so many of a station's winters in each part, as if its record were short.
    min_winters : int, default 20
        Leave out stations with fewer winters in all.
    min_snowy_share : float, default 0
        If above 0, take only stations with snow in more than this share of their winters.
    first_scored : int, optional
        The first winter that the forward split scores. By default, half of all maxima precede it.
    trend : bool, default False
        Also score `pooled` with a trend, each winter against the load for its decade.
    keep_suspects : bool, default False
        Fit and score the winters that the screens object to. Either way, gross errors are left out,
        and a table of maxima keeps its other winters.
    units : {"psf", "kPa"}, default "psf"
        Of the quantile loss.
    conversion : str or Conversion, optional
        Depth to load, for all methods alike; by default, "default".
    rules : WinterRules, optional
        The season, and which winters count.
    decisions : str or path, optional
        A file of readings to remove or keep.
    interval : float, default 0.9
        The level of the intervals, which come from resampling whole winters.
    seed : int, default 0
        Of that resampling.
    input_units, date_order, columns, **reading : optional
        What the files leave open, as for `load_records`.
    workers : int or None, default 1
        Processes that read the records; None uses all cores.

    Returns
    -------
    Backtest
        The table of scores, and its picture.

    Examples
    --------
    >>> result = backtest("kutahya", return_periods=[10])
    >>> result.table[["method", "winters", "promised"]]
         method  winters  promised
    0  national       40       4.0
    1    pooled       40       4.0
    """
    settings = Settings(
        inputs=inputs,
        reading=ReadOptions(input_units, date_order, columns, **reading),
        units=units,
        conversion=conversion,
        rules=rules or WinterRules(),
        decisions=decisions,
        return_periods=return_periods,
        interval=interval,
        seed=seed,
        workers=workers,
    )
    names = _checked_methods(methods, trend)
    _check_split(split, first_scored, fit_winters, names)
    require_number("min_winters", min_winters, whole=True)
    require_number("min_snowy_share", min_snowy_share)
    require_switch("keep_suspects", keep_suspects)
    check_level(interval)
    if not 0 <= min_snowy_share < 1:
        raise SettingError(f"The snowy share is {min_snowy_share:g}. Give 0 to under 1, like 0.9.")
    if not len(periods := np.array(settings.periods(()))):
        raise SettingError("No return period is given. Give one or more, such as 50.")

    read, notes = read_winters(settings, keep_suspects=keep_suspects)
    snowy = (read.loads > 0).sum(axis=1) > min_snowy_share * read.counts
    winters = read.at((read.counts >= min_winters) & (snowy | (min_snowy_share == 0)))
    wanted = f"{min_winters} winters"
    wanted += f", over {min_snowy_share:.0%} of them with snow" * (min_snowy_share > 0)
    if not winters.stations:
        raise FitError(f"No station has {wanted}. Give longer records, or ask for less.")
    if left := len(read.stations) - len(winters.stations):
        notes.insert(0, f"{left:,} station(s) were left out, since they lack {wanted}.")
    turns = [
        _turn(winters, years, fit_winters, names, periods, trend)
        for years in winters.fitted_years(split, first_scored)
    ]
    notes[:0] = [*_seen_by_the_prior(winters, turns, names), *_unfitted(turns)]
    table = score(turns, periods, interval, seed)
    table["quantile_loss"] /= load_factor(settings.units)
    table.insert(list(table).index("loss_ratio"), "unit", settings.units)
    if len(few := periods[table["promised"][: len(periods)] < _FEW_PROMISED]):
        notes.append(
            f"From {few[0]:,g} years on, fewer than {_FEW_PROMISED} exceedances are expected, "
            "which is too few to judge a method. Give more stations."
        )
    how = SPLITS[split]
    how += f", from {first_scored or winters.middle_year()}" * (split == "forward")
    how += f"; at most {fit_winters} fitted" * (fit_winters is not None)
    scored = f"{table['winters'][0]:,} winters at {table['sites'][0]:,}"
    words = {
        "Scored": f"{scored} {'simulated ' * winters.simulated}station(s)",
        "Split": how,
        "Winters": str(settings.rules),
        "Depth to load": f"{get_conversion(conversion or 'default').name}, for every method",
        "Intervals": f"{percent(interval)}, from resampling whole winters with seed {seed}",
    }
    return Backtest(
        table=table,
        sites=_by_site(winters, turns, periods),
        settings=words,
        notes=tuple(notes),
        simulated=winters.simulated,
    )


def _checked_methods(methods: Any, trend: bool) -> list[str]:
    several = isinstance(methods, Iterable) and not isinstance(methods, str)
    names = list(methods) if several else [methods]
    if not names:
        raise SettingError(f"No method is given. Choose from {', '.join(METHODS)}.")
    for name in names:
        require_choice("method", name, METHODS)
    require_switch("trend", trend)
    if trend and not any("trend" in METHODS[name].options for name in names):
        raise SettingError(
            'Only the pooled method has a trend: add --method pooled (methods=["pooled"]).'
        )
    return list(dict.fromkeys(names))


def _check_split(split: str, first: int | None, last: int | None, methods: list[str]) -> None:
    require_choice("split", split, SPLITS)
    if first is not None:
        require_number("first_scored", first, whole=True)
        if split != "forward":
            raise SettingError(
                'Only one split has a first scored winter: add --split forward (split="forward").'
            )
    if last is not None:
        require_number("fit_winters", last, whole=True)
        for name in methods:
            if last < (fewest := study(name).FIT.min_winters):
                raise SettingError(f"The {name} method needs {fewest} winters. Fit no fewer.")


def _turn(
    winters: Winters, years: Array, last: int | None, names: list[str], periods: Array, trend: bool
) -> Turn:
    seen, unseen, promised = winters.during(years, last), winters.during(~years), {}
    for name in names:
        fit = partial(fitted, seen, name)
        promised[name] = promised_loads(fit, unseen, periods)
        if trend and "trend" in METHODS[name].options:
            promised[f"{name} with trend"] = promised_loads(fit, unseen, periods, trend=True)
    return Turn(unseen.loads, promised)


def _unfitted(turns: Sequence[Turn]) -> list[str]:
    """What each method could not fit; raises if that leaves nothing."""
    if not (offered := sum(int((~np.isnan(turn.observed)).sum()) for turn in turns)):
        raise FitError("No winter is left to score. Begin the scoring earlier.")
    notes = [
        f"The {name} method has no loads for {lost:,} of {offered:,} winters, so no method is "
        "scored on those."
        for name in turns[0].promised
        if (lost := offered - sum(int(turn.scored(name).sum()) for turn in turns))
    ]
    if not any(turn.scored().any() for turn in turns):
        remedy = "Give longer records: the fitted part needs 10 winters, or 5 for pooled."
        raise FitError("\n".join(["No winter could be scored.", *notes, remedy]))
    return notes


def _seen_by_the_prior(winters: Winters, turns: Sequence[Turn], names: list[str]) -> list[str]:
    """Stations are known by id. GHCN's ids that begin USS are its copies of SNOTEL's records."""
    if "pooled" not in names or winters.simulated:
        return []
    fitted_ids = {station.id for station in chosen_stations()}
    scored = winters.at(np.any([turn.scored() for turn in turns], axis=(0, 2))).stations
    if not (seen := sum(each.id in fitted_ids or each.id.startswith("USS") for each in scored)):
        return []
    return [
        f"The prior of the pooled method was fitted to US records that include {seen:,} of the "
        f"{len(scored):,} scored station(s), so its scores here are optimistic. docs/backtest.md "
        "has scores on stations that the prior has not seen."
    ]


def _by_site(winters: Winters, turns: Sequence[Turn], periods: Array) -> pd.DataFrame:
    masks, tables = [turn.scored() for turn in turns], []
    for method in turns[0].promised:
        exceeded = sum(
            ((turn.observed[..., None] > turn.promised[method]) & mask[..., None]).sum(axis=1)
            for turn, mask in zip(turns, masks, strict=True)
        )
        table = pd.DataFrame(exceeded, columns=[f"exceeded_{period:g}" for period in periods])
        table.insert(0, "winters", np.sum(masks, axis=(0, 2)))
        table.insert(0, "site", [station.id for station in winters.stations])
        table.insert(0, "method", method)
        tables.append(table)
    return pd.concat(tables, ignore_index=True)
