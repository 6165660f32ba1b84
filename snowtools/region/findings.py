"""What a committee should know about a study, in sentences, for the command and the report."""

from collections import Counter

import pandas as pd

from snowtools.loads.table import load_label
from snowtools.mapping.load_map import OK
from snowtools.records.assemble import counted
from snowtools.region.skill import ALL, REMOTE, UNSEEN, VALLEYS
from snowtools.region.study import RegionStudy
from snowtools.region.surface import NO_ELEVATION
from snowtools.report.text import load_text

_NAMED = 4
_REMOTE_WORDS = "At those over 10 km from any other station, the winters exceed"
_FEW_STATIONS = 20  # With fewer, a mean error is itself uncertain by over a sixth.


def summary(study: RegionStudy) -> list[str]:
    """The result, and the comparison if there is one."""
    towns, load, stations = study.towns, study._zoning.load, study._model.stations
    inside = (stations["distance_km"] == 0).sum()
    lines = [
        f"{study.name} is mapped from {len(stations):,} stations, {inside:,} of them inside it."
    ]
    if (mapped := towns.dropna(subset=load)).size:
        ends = (mapped.loc[row] for row in (mapped[load].idxmin(), mapped[load].idxmax()))
        low, high = (
            f"{load_text(t[load], study.units)} {study.units} at {t['name']}" for t in ends
        )
        lines.append(
            f"Over the {len(mapped):,} mapped towns, the {load_label(load)} load runs from "
            f"{low} to {high}."
        )
    return lines + comparison(study)


def comparison(study: RegionStudy) -> list[str]:
    if study.comparison is None or study._adopted is None:
        return []
    adopted, towns = study._adopted, study.comparison.dropna(subset="change_percent")
    against = f"{adopted.title} with a load factor of {adopted.factor:g}"
    if towns.empty:
        return [f"No town has both a load and one of {against}."]
    low, middle, high = towns["change_percent"].quantile([0.1, 0.5, 0.9])
    target, beta = study.scenario.betas[1], towns["beta"]
    short = int((towns["beta_upper"] < target).sum())
    where = f"In {counted(short, 'town')} they fall" if short else "In no town do they fall"
    return [
        f"Against {against}, the Category II load changes by {middle:+.0f} % at the median of "
        f"{len(towns):,} towns, and by {low:+.0f} to {high:+.0f} % in eight towns of ten.",
        f"Under this study's snow, those loads achieve a median β of {beta.median():.2f}, from "
        f"{beta.min():.2f} to {beta.max():.2f}, against the target of {target:g}. {where} short of "
        "it even if the snow is at the lower end of the map's interval.",
    ]


def accuracy(study: RegionStudy) -> list[str]:
    """The error at stations left out, and the margin that their winters ask for."""
    skill = study.skill.set_index("group")
    parts = {
        ALL: "at all {}",
        VALLEYS: "at the {} in valleys and plains",
        UNSEEN: "at the {} " + UNSEEN,
    }
    errors = ", ".join(
        f"{100 * skill.at[group, 'mean_log_error']:.0f} % "
        + words.format(f"{skill.at[group, 'stations']:,}")
        for group, words in parts.items()
        if group in skill.index
    )
    lines = [
        "When stations are left out of the map, the mean error of their mapped 50-year load is "
        f"{errors}."
    ]
    for group, where in ((ALL, "Their winters exceed"), (REMOTE, _REMOTE_WORDS)):
        if group in skill["margin_50_percent"].dropna():
            row = skill.loc[group]
            lines.append(
                f"{where} the mapped 50-year load {row['ratio']:.1f} times as often as expected "
                f"(90 % interval {row['ratio_low']:.1f} to {row['ratio_high']:.1f}), "
                f"{_margin(row['margin_50_percent'])}."
            )
    overall = skill.loc[ALL]
    return [
        *lines,
        "Over all the stations left out, the mapped Category II load achieves β = "
        f"{overall['beta']:.2f} for a target of {study.scenario.betas[1]:g}, "
        f"{_margin(overall['margin_rtl_II_percent'])}. The study's loads include no margin.",
    ]


def _margin(percent: float) -> str:
    if pd.isna(percent):
        return "which no reasonable margin would correct"
    return (
        f"which a margin of {percent:.0f} % would correct"
        if percent >= 0.5
        else "so no margin is needed"
    )


def cautions(study: RegionStudy) -> list[str]:
    return [*_case_studies(study), *station_cautions(study), *_thin_evidence(study)]


def _case_studies(study: RegionStudy) -> list[str]:
    towns, cells = study.towns, study._model.cells.query("inside")
    withheld, share = (towns["status"] != OK).sum(), 100 * (cells["status"] != OK).mean()
    land = f"{share:.0f} %" if share >= 0.5 or share == 0 else "under 1 %"
    lines = [
        f"A case study is needed, and no load is given, in {withheld:,} of {len(towns):,} towns "
        f"and on {land} of the land."
    ] * bool(withheld or share)
    if count := (towns["reason"] == NO_ELEVATION).sum():
        lines.append(
            f"In {count:,} of those towns the elevation is too uncertain. Give the towns' "
            "elevations, or a finer grid: --towns FILE or --elevation FILE."
        )
    return lines


def station_cautions(study: RegionStudy) -> list[str]:
    """On the stations that are mapped although flagged, and those that could not be mapped."""
    table, omitted = study._station_table, study._model.omitted
    lines = []
    if len(flagged := table[(table["status"] == "flagged") & (omitted == "")]):
        kinds = Counter(kind for flags in flagged["flags"] for kind in {f.kind for f in flags})
        ranked = sorted(kinds, key=lambda kind: (-kinds[kind], kind))
        lines.append(
            f"The map uses {counted(len(flagged), 'flagged station')} "
            f"({', '.join(f'{kind} at {kinds[kind]:,}' for kind in ranked)}). Read their flags, or "
            "see how much they matter by leaving them out: --no-flagged."
        )
    mapped = table[omitted == ""]
    if (converted := int((2 * mapped["depth_winters"] > mapped["winters"]).sum())) > len(
        mapped
    ) / 4:
        lines.append(
            f"{converted:,} of the {len(mapped):,} mapped stations measure mostly depth. An error "
            "in converting it to load would shift all their loads together, by up to a third. "
            "Neither the intervals nor the test would show it. Compare conversions: --conversion."
        )
    if len(counts := omitted[omitted != ""].value_counts()):
        reasons = (f"{counted(count, 'station')} marked '{why}'" for why, count in counts.items())
        lines.append(f"The map leaves out {' and '.join(reasons)}.")
    return lines


def _thin_evidence(study: RegionStudy) -> list[str]:
    stations, lines = study.stations, []
    if len(far_off := stations[stations["outlier"]]):
        lines.append(
            f"The other stations predict a very different load for {_named(far_off['site'])}. "
            "Check the unit, position and elevation."
        )
    if (inside := (stations["inside"] & stations["mapped"]).sum()) < _FEW_STATIONS:
        lines.append(
            f"{study.name} itself has only {counted(inside, 'mapped station')}, so its loads and "
            "their test rest largely on the stations around it."
        )
    return lines


def _named(sites: pd.Series) -> str:
    names = ", ".join(sites[:_NAMED]) + ", …" * (len(sites) > _NAMED)
    return f"{counted(len(sites), 'station')} ({names})"
