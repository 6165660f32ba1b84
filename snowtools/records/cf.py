"""What a NetCDF variable says of itself under the CF conventions, for grids and stations alike.

xarray unpacks values and masks fill values. The rest is here: valid ranges, flag values, cell
methods, calendars, and which variable is which axis.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from snowtools.errors import InputError
from snowtools.records.days import FIRST_YEAR, LAST_YEAR
from snowtools.records.model import winter_of

if TYPE_CHECKING:
    import xarray as xr

SNOW_STANDARD_NAMES = {
    "surface_snow_thickness": "depth",
    "surface_snow_amount": "swe",
    "lwe_thickness_of_surface_snow_amount": "swe",
}
AXIS_NAMES = {
    "time": ("valid_time", "time", "date", "winter", "water_year", "year"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
}
ERA5_UNIT = "m of water equivalent"
# Snow that rose past a valid range came near its top on the way up or down. A code does not.
NEAR_LIMIT = 0.8
_AXIS_UNITS = {"latitude": r"degrees?_?n(orth)?", "longitude": r"degrees?_?e(ast)?"}
_NUMBER = re.compile(r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?")
_SNOW_FREE = re.compile(r"no[_-]?snow|snow[_-]?free|bare[_-]?(ground|soil)|^trace")
_OTHER_QUANTITY = re.compile(r"snowfall|melt|flux|precipitation|fraction|density|soil|temperature")
_OTHER_LABEL = re.compile(r"^(daily )?(snow ?fall|(new|fresh) snow)|snow ?melt$|anomaly|tendency")
_METHOD = re.compile(r"((?:\w+: *)+)(\w+)([^:]*?)(?=\w+:|$)")
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_YEARLY_DAYS = 300  # Dates of peaks are a year apart only on average.
_SECONDS_A_DAY = 86_400
_UNWRITTEN = 9e36  # NetCDF leaves 9.97e36 in floats that were never written.


@dataclass(frozen=True)
class Coding:
    """Which of a variable's unpacked values are no amounts of snow."""

    low: float = -np.inf
    high: float = np.inf
    missing: tuple[float, ...] = ()  # flag values, such as those for ice and water
    snow_free: tuple[float, ...] = ()  # flag values that mean no snow
    step: float = 0.0  # between packed values; 0 if they are stored as floats
    span: float = np.inf  # of the packing: a value that overflows it comes back lower by this

    @property
    def declared(self) -> bool:
        return bool(self.missing or self.snow_free or np.isfinite([self.low, self.high]).any())

    def amounts(self, values: np.ndarray) -> np.ndarray:
        """With NaN for the flag values and for whatever lies outside the valid range."""
        if not self.declared:
            return values
        outside = values < self.low - self._slack(self.low)
        outside |= values > self.high + self._slack(self.high)
        amounts = np.where(outside | self._among(values, self.missing), np.float32("nan"), values)
        amounts[self._among(values, self.snow_free)] = 0
        return amounts

    def above_range(self, values: np.ndarray) -> np.ndarray:
        """Values over the valid range that no flag value explains, and so could be snow."""
        above = values > self.high + self._slack(self.high)
        return above & ~self._among(values, self.missing + self.snow_free)

    def note(self, name: object) -> str:
        """What `amounts` takes as missing, in the variable's unit; '' if nothing."""
        parts = [f"under {self.low:g}"] * bool(np.isfinite(self.low))
        parts += [f"over {self.high:g}"] * bool(np.isfinite(self.high))
        parts += [f"equal to {', '.join(f'{code:g}' for code in self.missing)}"] * bool(
            self.missing
        )
        return f"As the file says, values of {name} {' or '.join(parts)} are missing." * bool(parts)

    def _among(self, values: np.ndarray, codes: tuple[float, ...]) -> np.ndarray:
        found = np.zeros(values.shape, bool)
        for code in codes:
            found |= np.abs(values - code) <= self._slack(code)
        return found

    def _slack(self, value: float) -> float:
        """For packing, single precision, and the specks below zero that models leave."""
        return max(self.step / 2, 1e-6 * abs(value), 1e-9) if np.isfinite(value) else 0.0


def unwritten(values: np.ndarray) -> np.ndarray:
    """The padding of a file that declares no fill value."""
    return values > _UNWRITTEN if values.dtype.kind == "f" else np.zeros(values.shape, bool)


def coding_of(array: "xr.DataArray") -> Coding:
    """From `valid_range`, `valid_min`, `valid_max`, `flag_values` and `flag_meanings`."""
    if array.attrs.get("scale_factor", 1) != 1 or array.attrs.get("add_offset", 0) != 0:
        raise InputError(
            f"{array.name} is still packed. Open it with mask_and_scale=True, or apply "
            "xarray.decode_cf."
        )
    limits = _unpacked(array, "valid_range")
    if len(limits) != 2:
        ends = {"valid_min": -np.inf, "valid_max": np.inf}
        limits = [next(iter(_unpacked(array, name)), end) for name, end in ends.items()]
    codes, meanings = _unpacked(array, "flag_values"), array.attrs.get("flag_meanings", "")
    words = re.split(r"[\s,]+", meanings.strip()) if isinstance(meanings, str) else list(meanings)
    named = zip(codes, words, strict=True) if len(words) == len(codes) else ()
    snow_free = tuple(code for code, word in named if _SNOW_FREE.search(str(word).lower()))
    stored = _stored_type(array)
    step = abs(float(array.encoding.get("scale_factor", 1))) * (stored.kind in "iu")
    span = step * 256.0**stored.itemsize or np.inf
    missing = tuple(code for code in codes if code not in snow_free)
    return Coding(min(limits), max(limits), missing, snow_free, step, span)


def _stored_type(array: "xr.DataArray") -> np.dtype:
    stored = np.dtype(array.encoding.get("dtype", array.dtype))
    unsigned = stored.kind == "i" and str(array.encoding.get("_Unsigned")).lower() == "true"
    return np.dtype(f"u{stored.itemsize}") if unsigned else stored


def _unpacked(array: "xr.DataArray", attribute: str) -> list[float]:
    """An attribute's numbers. CF wants them packed, but many files give unpacked ones as floats."""
    numbers = np.ravel(array.attrs.get(attribute, ()))
    if numbers.dtype.kind not in "iuf":
        numbers = np.array(_NUMBER.findall(" ".join(map(str, numbers))), float)
    stored = _stored_type(array)
    scale = float(array.encoding.get("scale_factor", 1))
    offset = float(array.encoding.get("add_offset", 0))
    if stored.kind == "u" and numbers.dtype.kind == "i" and numbers.itemsize == stored.itemsize:
        numbers = numbers.view(stored)  # Classic files have no unsigned attributes either.
    if stored.kind in "iu" and numbers.dtype.kind == "f" and numbers.size:
        top = np.iinfo(stored).max
        if offset or not top * scale < numbers.max() <= top:
            return numbers.tolist()
    return (numbers.astype(float) * scale + offset).tolist()


def time_statistic(array: "xr.DataArray") -> str:
    """What each value is of its time step, such as "maximum" or "mean"; '' if a plain reading.

    A day's mean or maximum is as good as a reading. Any other method outranks a maximum, since the
    largest of the monthly means is no peak.
    """
    text = re.sub(r"\(.*?\)", "", str(array.attrs.get("cell_methods", "")).lower())
    found = [
        (method, " ".join(rest.split()))
        for names, method, rest in _METHOD.findall(text)
        if {"t", *AXIS_NAMES["time"]} & set(re.findall(r"\w+", names)) and method != "point"
    ]
    harmless = [("mean", "within days"), ("maximum", "within days")]
    methods = [method for method, rest in found if (method, rest) not in harmless]
    if not methods:
        label = f"{array.name} {array.attrs.get('long_name', '')}".lower()
        return "maximum" if re.search(r"(?<![a-z])(max(imum|ima)?|peak)(?![a-z])", label) else ""
    if methods[-1] == "maximum" and not any("months" in rest for _, rest in found):
        methods = [method for method in methods if method != "mean"]  # such as of daily means
    return next((method for method in reversed(methods) if method != "maximum"), "maximum")


def misses_peaks(statistic: str, dates: pd.DatetimeIndex) -> bool:
    """Whether values of that statistic on these distinct, sorted dates say nothing of the peaks."""
    if statistic in ("mean", "median"):
        return _usual_days_between(dates) > 1.5  # Some days may be absent.
    return statistic not in ("", "maximum")


def other_quantity(array: "xr.DataArray") -> str:
    """The standard or long name, if it is surely not of the snow on the ground.

    Many files misuse a standard name, so one that is merely unknown says nothing.
    """
    name, label = (str(array.attrs.get(key, "")) for key in ("standard_name", "long_name"))
    if name not in SNOW_STANDARD_NAMES and _OTHER_LABEL.search(label.lower()):
        return label[:80]
    return name if _OTHER_QUANTITY.search(name) else ""


def axis_among(variables: Mapping[Any, Any], axis: str) -> str | None:
    """The variable that is the "time", "latitude" or "longitude", by its name or attributes."""
    by_name = (name for usual in AXIS_NAMES[axis] for name in variables if name == usual)
    by_attributes = (
        name
        for name, variable in variables.items()
        if variable.attrs.get("standard_name") == axis
        or (axis == "time" and variable.attrs.get("axis") == "T")
        or re.fullmatch(_AXIS_UNITS.get(axis, "(?!)"), str(variable.attrs.get("units")).lower())
    )
    by_spelling = (name for name in variables if str(name).lower() in AXIS_NAMES[axis])
    return next(by_name, None) or next(by_attributes, None) or next(by_spelling, None)


def station_dimension(dataset: "xr.Dataset") -> str | None:
    """The dimension that counts the stations, if the data set is a list of them and no grid."""
    variables = dataset.variables
    for variable in variables.values():
        if variable.attrs.get("cf_role") == "timeseries_id" and variable.ndim == 1:
            return str(variable.dims[0])
    names = [axis_among(variables, axis) for axis in ("latitude", "longitude")]
    north, east = (variables[name].dims if name else () for name in names)
    time = axis_among(variables, "time")
    listed = len(north) == 1 and north == east and not (time and variables[time].dims == north)
    return str(north[0]) if listed else None


def dates_of(dataset: "xr.Dataset", name: str) -> np.ndarray:
    """A time variable's dates in the real calendar, with NaT where it has none.

    A step whose bounds span a month stands in its middle, and one of a season or a year on the
    first day of the year in which it ends.
    """
    time = dataset.variables[name]
    bounds = dataset.variables.get(time.attrs.get("bounds") or time.encoding.get("bounds"))
    try:
        dates = _real_dates(time.to_numpy(), time.attrs)
        if bounds is not None and bounds.shape == (*time.shape, 2):
            ends = np.sort(_real_dates(bounds.to_numpy(), time.attrs))
            first, last, day = ends[..., 0], ends[..., 1], np.timedelta64(1, "D")
            dates = np.where(last - first >= 27 * day, first + (last - first) // 2, dates)
            dates = np.where(last - first >= 85 * day, (last - day).astype("datetime64[Y]"), dates)
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"its axis {name!r} cannot be read as calendar dates. Give it a unit such as "
            "'days since 1970-01-01', and one of CF's calendars."
        ) from error
    return dates


def _real_dates(values: np.ndarray, attributes: Mapping[Any, Any]) -> np.ndarray:
    """From dates, CF numbers ("hours since 1900-01-01"), years, or integers such as 19800101."""
    dates, known = np.full(values.shape, np.datetime64("NaT", "s")), np.asarray(pd.notna(values))
    known &= ~unwritten(values)
    if not (given := values[known]).size:
        return dates
    if " since " in str(attributes.get("units", "")) and given.dtype.kind in "iuf":
        given = _decoded(given, attributes["units"], attributes.get("calendar", "standard"))
    if given.dtype.kind in "iuf":
        whole = given.astype(np.int64)
        years = whole.min() >= FIRST_YEAR and whole.max() <= LAST_YEAR
        given = pd.to_datetime(whole.astype(str), format="%Y" if years else "%Y%m%d").to_numpy()
    elif hasattr(given[0], "calendar"):
        given = _from_model_calendar(given)
    elif given.dtype.kind != "M":
        given = pd.to_datetime(given.astype(str), format="ISO8601").to_numpy()
    dates[known] = given
    return dates


def _decoded(numbers: np.ndarray, units: str, calendar: str) -> np.ndarray:
    import xarray as xr
    from netCDF4 import num2date

    (unit, _, origin), calendar = units.partition(" since "), str(calendar).lower()
    if months := {"month": 1, "year": 12}.get(unit.strip().lower().removesuffix("s")):
        (start,) = np.asarray(num2date([0], f"days since {origin}", calendar))
        count = np.floor(numbers * months).astype(np.int64) + 12 * (start.year - 1970)
        return (count + start.month - 1).astype("datetime64[M]")
    if calendar not in _REAL_CALENDARS:
        return np.asarray(num2date(numbers, units, calendar))
    coded = xr.Dataset({"when": ("step", numbers, {"units": units, "calendar": calendar})})
    return xr.decode_cf(coded)["when"].to_numpy()


def _from_model_calendar(dates: np.ndarray) -> np.ndarray:
    """Each keeps its month. A February of 29 or 30 days is squeezed in, so no value is lost."""
    parts = [
        (12 * (d.year - 1970) + d.month - 1, d.daysinmonth, d.day - 1, d.hour, d.minute, d.second)
        for d in dates
    ]
    months, own_length, *clock = np.array(parts).T
    first, after = ((months + n).astype("datetime64[M]").astype("datetime64[D]") for n in (0, 1))
    seconds = np.array([_SECONDS_A_DAY, 3600, 60, 1]) @ clock
    seconds = seconds * np.minimum((after - first).astype(np.int64), own_length) // own_length
    return first + seconds.astype("timedelta64[s]")


def yearly_winters(dates: pd.DatetimeIndex) -> np.ndarray | None:
    """The winter of each of these distinct, sorted dates, if there is only one a year."""
    if _usual_days_between(dates) < _YEARLY_DAYS:
        return None
    years, months, days = (np.asarray(part) for part in (dates.year, dates.month, dates.day))
    if len(set(months)) == 1:  # Labels of periods: from summer on, all but a month's end begin one.
        begins = (days == 1).all() if months[0] < 8 else (days < 30).all()
        choices = [years + (begins and months[0] >= 6)]
    else:  # The dates of the peaks, in the north or in the south.
        choices = [winter_of(years, months), years]
    return next((winters for winters in choices if (np.diff(winters) > 0).all()), None)


def _usual_days_between(dates: pd.DatetimeIndex) -> float:
    gaps = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    return float(np.median(gaps)) if gaps.size else 0.0
