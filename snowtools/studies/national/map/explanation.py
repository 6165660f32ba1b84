"""The answer at a place in sentences. Every figure in them comes from the result's tables."""

import pandas as pd

from snowtools.units import FOOT, MILE

_ALIKE = 0.05  # Of the mapped load. Smaller differences are not worth a reason.
_MINOR_PART = 0.15  # Of the largest reason. Smaller ones go unsaid.
_STATIONS_EXPLAINED = 5


class Wording:
    """For the `place` (a row of loads): feet and miles beside psf, and otherwise metric."""

    def __init__(self, place: pd.Series) -> None:
        self._place, self._customary = place, place["unit"] == "psf"
        self._digits = 2 if place["unit"] in ("kPa", "kN/m2") else 0
        self._slight = max(_ALIKE * place["rtl_II"], 10.0**-self._digits)

    def height(self, metres: float) -> str:
        return f"{metres / FOOT:,.0f} ft" if self._customary else f"{metres:,.0f} m"

    def load(self, *values: float) -> str:
        """One load or a range, with the unit."""
        shown = dict.fromkeys(f"{value:,.{self._digits}f}" for value in values)
        return f"{' to '.join(shown)} {self._place['unit']}"

    def _distance(self, km: float) -> str:
        return f"{km / MILE:.1f} miles" if self._customary else f"{km:.1f} km"

    def guess(self, source: str, at_ends: pd.DataFrame) -> str:
        """`at_ends` is the map at the lowest and the highest elevation that is likely."""
        height = self.height(self._place["elevation_m"])
        text = f"The elevation, {height}, is a guess from {source}."
        low, high = map(self.height, at_ends["elevation_m"])
        if low != high:
            text += (
                f" It could be anywhere from {low} to {high}, where Category II would be "
                f"{self.load(*at_ends['rtl_II'])}"
                f"{'; the interval allows for that' * ('rtl_II_lower' in self._place)}."
            )
        return f"{text} Give the site's own elevation if you know it."

    def fall(self, share: float, held: bool) -> str:
        """The caution where the fit lies this `share` below its largest value lower down."""
        load = self._place["rtl_II"]
        lower, here = (load, load * (1 - share)) if held else (load / (1 - share), load)
        return (
            f"The fitted load falls with height here, from {self.load(lower)} lower down to "
            f"{self.load(here)}, which happens near a high, wind-scoured station. "
            f"{'The larger load is given. ' * held}This place needs a case study."
        )

    def stations(self, stations: pd.DataFrame) -> tuple[str, ...]:
        """A sentence on all the `stations` (as in PlaceLoads.nearest), then one on each."""
        each = (self._station(row) for _, row in stations.head(_STATIONS_EXPLAINED).iterrows())
        return (*self._overview(stations), *each)

    def _overview(self, stations: pd.DataFrame) -> list[str]:
        if len(stations) == 1:
            return []
        loads, heights, place = stations["rtl_II"], stations["elevation_m"], self._place
        text = (
            f"The map gives {self.load(place['rtl_II'])} for Category II. The {len(stations)} "
            f"nearest stations have {self.load(loads.min(), loads.max())}, at elevations of "
            f"{self.height(heights.min())} to {self.height(heights.max())}."
        )
        if (rise := place["elevation_m"] - heights.max()) >= 30:
            text += f" This place is {self.height(rise)} above the highest of them."
        if (drop := heights.min() - place["elevation_m"]) >= 30:
            text += f" This place is {self.height(drop)} below the lowest of them."
        return [text]

    def _station(self, station: pd.Series) -> str:
        rise = station["elevation_m"] - self._place["elevation_m"]
        level = f"{self.height(abs(rise))} {'higher' if rise > 0 else 'lower'}"
        text = (
            f"{station['name']}, {self._distance(station['distance_km'])} away and "
            f"{level if abs(rise) >= 1 else 'at the same elevation'}, has "
            f"{self.load(station['rtl_II'])}"
        )
        # The difference of the figures as they are printed, so that a reader's own sum agrees.
        theirs, ours = (round(row["rtl_II"], self._digits) for row in (station, self._place))
        if abs(theirs - ours) < self._slight:
            return f"{text}, much the same as here."
        text += (
            f", {self.load(abs(theirs - ours))} {'more' if theirs > ours else 'less'} than here."
        )
        parts = station[["by_elevation", "by_position", "by_record"]].astype(float)
        largest_first = parts[parts.abs().sort_values(ascending=False).index]
        named = largest_first[largest_first.abs() >= _MINOR_PART * parts.abs().max()]
        named = named[named.round(self._digits) != 0]
        if named.empty:
            return text
        reasons = "; ".join(self._reason(str(cause), size) for cause, size in named.items())
        return f"{text} {reasons[:1].upper()}{reasons[1:]}."

    def _reason(self, cause: str, size: float) -> str:
        amount = self.load(abs(size))
        if cause == "by_record":
            side = "above" if size > 0 else "below"
            return f"its own record is {amount} {side} the map"
        effect = f"{'adds' if size > 0 else 'subtracts'} {amount}"
        if cause == "by_elevation":
            return f"its elevation {effect}"
        return f"its position (climate and surroundings) {effect}"
