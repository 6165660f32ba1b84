"""A record in one line, so that the user can see whether it was understood."""

from snowtools.records.model import Record
from snowtools.units import INCH, KPA_PER_MM_WATER, PSF

_STEPS = {"daily": "daily rows", "survey": "surveys", "winter": "winter maxima"}


def preview(record: Record) -> str:
    station, values = record.station, record.values
    span = " to ".join(str(values.index[end])[:10] for end in (0, -1))
    parts = [f"{record.source.format}, {len(values):,} {_STEPS[record.step]}, {span}"]
    if "depth_mm" in values:
        deepest = values["depth_mm"].max()
        parts.append(f"greatest depth {deepest:,.0f} mm ({deepest / INCH:,.1f} in)")
    if "swe_mm" in values:
        water = values["swe_mm"].max()
        load = water * KPA_PER_MM_WATER
        parts.append(
            f"greatest water equivalent {water:,.1f} mm ({load:.3g} kPa, {load / PSF:.3g} psf)"
        )
    return f"{f'{station.id} {station.name}'.strip()}: {'; '.join(parts)}."
