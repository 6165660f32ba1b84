"""The records' answer at a place joined to the map's, with the reasons why they differ."""

from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.files import PathLike
from snowtools.maxima.decisions_file import HeldDecisions
from snowtools.report.gap import CLOSER_TO_CODE, Gap, gap_text
from snowtools.report.removals import removal_cautions
from snowtools.report.text import load_text
from snowtools.studies.national.map.elevation_guess import widened
from snowtools.studies.national.map.model import NationalMap
from snowtools.studies.national.map.nearby_records import REACH_KM, NearbyRecords, nearby_records
from snowtools.studies.national.map.place import PlaceLoads
from snowtools.units import MILE


def with_records(
    place: PlaceLoads,
    national_map: NationalMap,
    likely: pd.Series,
    decisions: PathLike | HeldDecisions | None,
    *,
    download: bool,
) -> PlaceLoads:
    """`likely` are the map's Category II loads at both ends of a guessed elevation's error."""
    mapped = place.loads.iloc[0]
    records = nearby_records(mapped, national_map, decisions, download=download)
    loads = records.loads.to_frame().T
    if place.elevation_guessed:
        scale = records.loads["rtl_II"] / mapped["rtl_II"]
        loads = widened(loads, *scale * likely.to_numpy()[:, None])
    gap = Gap.between(records.loads, mapped)
    loads = loads.add_prefix("records_").assign(
        records_stations=" ".join(records.used["station"]),
        gap_by_level=gap.by_level if gap else np.nan,
        gap_by_tail=gap.by_tail if gap else np.nan,
    )
    cautions = _decision_cautions(records, place.unit)
    if decisions is not None and records.decisions is None and download:
        cautions.append("The decisions change nothing, since none of them concerns these stations.")
    return replace(
        place,
        loads=place.loads.join(loads),
        records=records,
        reconciliation=_reconciled(mapped, records),
        cautions=(*cautions, *place.cautions),
    )


def _decision_cautions(records: NearbyRecords, unit: str) -> list[str]:
    cautions = [
        f"{result.table['name'].item() or station}: {text}"
        for station, result in records.results.items()
        for text in removal_cautions(result)
    ]
    before, after = (
        f"{load_text(load, unit)} {unit}" if load >= 0 else "no load"
        for load in (records.undecided, records.loads["rtl_II"])
    )
    if records.decisions is not None and before != after:
        cautions.append(
            f"With these decisions the records give {after} here for Category II; "
            f"without them, {before}. The study's map is not changed."
        )
    return cautions


def _reconciled(mapped: pd.Series, records: NearbyRecords) -> tuple[str, ...]:
    """How the two answers differ, and which stations are behind the second."""
    unit, said = mapped["unit"], []
    if len(used := records.used):
        said += [gap_text(records.loads, mapped, unit, "The records give", "the study's map")]
        said += [
            f"{CLOSER_TO_CODE} The records' loads are our own estimate, by the pooled method at "
            f"{len(used)} station{'s' * (len(used) > 1)} nearby."
        ]
    elif not records.listed:
        said += [
            "No records were used, since the station lists are not on this machine. "
            "`snowtools fetch lists` gets them."
        ]
    elif records.stations.empty:
        reach = f"{REACH_KM / MILE:.0f} miles" if unit == "psf" else f"{REACH_KM:.0f} km"
        said += [f"No records were used: the collection has no station within {reach}."]
    else:
        said += ["No records were used, since no station nearby has a usable one."]
    if absent := records.absent:
        said += [
            f"{len(absent)} of the {len(records.stations)} nearest records "
            f"{'are' if len(absent) > 1 else 'is'} not on this machine. "
            f"`snowtools fetch {' '.join(absent)}` gets {'them' if len(absent) > 1 else 'it'}."
        ]
    return tuple(filter(None, said))
