"""The 50-year load over Turkey, from the thesis's 81 cities or from the user's own grid."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from snowtools.datasets.elevation import world_elevation
from snowtools.datasets.outlines import outline
from snowtools.errors import InputError, require_choice
from snowtools.loads.grid_result import GridLoads
from snowtools.mapping import InverseDistance
from snowtools.mapping.altitude import AltitudeDownscaling, AltitudeFunction, eurocode_zones
from snowtools.studies.turkey.downscaling import as_grid, cell_sites, has_load, places_of
from snowtools.studies.turkey.published import printed_table
from snowtools.units import load_factor

EXTENT = (25.5, 45.0, 35.5, 42.25)
THESIS_FUNCTION = AltitudeFunction(0.6748, 1186.0, r_squared=0.46)  # Fig. 25
_COAST_DEGREES = 0.3  # The bundled outline is coarse, and omits small islands.
_CELLS_PER_DEGREE = 12


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TurkeyMap:
    """Turkey's 50-year ground snow load, as `turkey_map` returns it.

    Attributes
    ----------
    grid : xarray.Dataset
        On latitude and longitude: `load_50` and its sea-level value `a` in kPa, and `elevation_m`.
    sites : pandas.DataFrame
        The cities or cells behind it, with their `load` in kPa.
    model : AltitudeDownscaling
        The downscaling fitted to them.
    label : str
        What the map is made from, in words.
    simulated : bool
        Whether any of that is simulated.
    """

    grid: xr.Dataset
    sites: pd.DataFrame
    model: AltitudeDownscaling
    label: str
    simulated: bool
    _loads: GridLoads | None

    def load_at(self, latitude: float, longitude: float, elevation_m: float) -> float:
        """Give the 50-year load at a site's own elevation.

        Parameters
        ----------
        latitude, longitude : float
            In degrees north and east.
        elevation_m : float
            The site's elevation in m.

        Returns
        -------
        float
            The load in kPa.

        Raises
        ------
        InputError
            If the site is not in Turkey, or the grid behind the map has no load there.
        """
        place = pd.DataFrame(
            {"latitude": [latitude], "longitude": longitude, "elevation_m": elevation_m}
        )
        if not in_turkey(place, _COAST_DEGREES)[0]:
            raise InputError(f"{latitude}° N, {longitude}° E is not in Turkey. Check the order.")
        if self._loads is not None and not has_load(self._loads, place)[0]:
            raise InputError(
                f"The grid has no load at {latitude}° N, {longitude}° E. Use one that covers it."
            )
        return float(self.model.predict(place)[0])

    def zones(self, count: int = 4) -> xr.Dataset:
        """Divide the map into zones of equal steps in `a`, as the Eurocode's maps are.

        Parameters
        ----------
        count : int, default 4
            The number of zones.

        Returns
        -------
        xarray.Dataset
            `grid` with each cell's `zone`, and that zone's `a` and `load_50` in kPa.
        """
        zone, a = eurocode_zones(self.grid["a"], count)
        load = self.model.function.load(self.grid["elevation_m"], a)
        values = {"zone": zone, "a": a, "load_50": load}
        return self.grid.assign({name: (self.grid["a"].dims, v) for name, v in values.items()})

    def __repr__(self) -> str:
        return f"<TurkeyMap: {self.label}>"


def turkey_map(
    loads: GridLoads | None = None,
    *,
    terrain: str | xr.DataArray = "world",
    b: float | None = None,
    power: float = 2.0,
    neighbours: int = 12,
) -> TurkeyMap:
    """Map Turkey's 50-year load, from the thesis's 81 cities or from your own grid.

    Each load s at altitude A is taken to sea level as a = s / (1 + (A / b)²). That is interpolated
    by inverse distance, and raised to each place's altitude.

    Parameters
    ----------
    loads : GridLoads, optional
        A result of `grid_loads`, whose cells in Turkey are used. Without it, the map is rebuilt
        from the cities of Table A.5, and is not the thesis's own.
    terrain : {"world", "cities"} or xarray.DataArray, default "world"
        "world" is the 5′ elevation grid, which is a download. "cities" is a surface through the
        cities' altitudes, which needs none but has no mountains. Your own grid is in m.
    b : float, optional
        The altitude scale in m. By default it is fitted to `loads`, or else is the thesis's 1,186.
    power : float, default 2
        The power of the distance by which weights fall.
    neighbours : int, default 12
        How many of the nearest cities or cells count.

    Returns
    -------
    TurkeyMap
        Its loads are in kPa.

    References
    ----------
    Temel (2020), §3.7 and §3.9.

    Examples
    --------
    >>> from snowtools.studies import turkey
    >>> country = turkey.turkey_map(terrain="cities")
    >>> country.load_at(38.6, 35.4, 1500) > country.load_at(38.6, 35.4, 1000)
    True
    """
    elevation, ground = _terrain(terrain)
    places = places_of(elevation)
    shown = in_turkey(places)
    if loads is None:
        sites, b = city_sites(), THESIS_FUNCTION.b if b is None else b
        label = "Rebuilt from the 81 cities of Temel (2020), not the thesis's own map"
    else:
        if isinstance(terrain, str) and terrain == "cities" and "elevation_m" not in loads.cells:
            raise InputError(
                "The grid has no elevation, and the cities' altitudes cannot stand in for it. Add "
                "ERA5's geopotential file, or use the world elevation grid "
                "(`snowtools fetch grids`)."
            )
        sites = cell_sites(loads, elevation)
        sites = sites.assign(load=sites["load"] * load_factor(loads.units))[in_turkey(sites)]
        if sites.empty:
            raise InputError("No cell of the grid lies in Turkey. Use `downscale` elsewhere.")
        shown &= has_load(loads, places)
        label = f"From {len(sites):,} {'simulated ' * loads.simulated}grid cells"
    model = AltitudeDownscaling(b=b, power=power, neighbours=neighbours).fit(sites)
    # Some coastal cells of the world grid count as sea, and have no height.
    altitude = places["elevation_m"].fillna(0).where(shown)
    a = model.predict(places.assign(elevation_m=altitude * 0))
    values = {"a": a, "load_50": model.function.load(altitude, a), "elevation_m": altitude}
    grid = xr.Dataset({name: as_grid(np.asarray(v), elevation) for name, v in values.items()})
    for name, unit in {"a": "kPa", "load_50": "kPa", "elevation_m": "m"}.items():
        grid[name].attrs["units"] = unit
    label = f"{label}; {ground}"
    return TurkeyMap(
        grid=grid.assign_attrs(title=label),
        sites=sites,
        model=model,
        label=label,
        simulated=bool((loads and loads.simulated) or elevation.attrs.get("simulated")),
        _loads=loads,
    )


def city_sites() -> pd.DataFrame:
    """Table A.5 under the column names that interpolators take."""
    return printed_table("A.5").rename(columns={"altitude_m": "elevation_m", "map_kPa": "load"})


def station_sites() -> pd.DataFrame:
    """Table A.3's measured loads. It prints no altitudes, so Eq. 11 is solved for them."""
    table = printed_table("A.3")
    altitude = THESIS_FUNCTION.b * np.sqrt(table["downscaled_kPa"] / table["a_kPa"] - 1)
    return table.assign(elevation_m=altitude, load=table["station_kPa"])


def era5_points() -> pd.DataFrame:
    """The points of ERA5's 0.25° grid over Turkey, and whether each is `inside` the country."""
    west, east, south, north = EXTENT
    axes = {"latitude": np.arange(south, north + 0.1, 0.25)}
    axes["longitude"] = np.arange(west, east + 0.1, 0.25)
    points = places_of(xr.DataArray(0.0, axes, list(axes)))
    return points.drop(columns="elevation_m").assign(inside=in_turkey(points))


def _terrain(terrain: str | xr.DataArray) -> tuple[xr.DataArray, str]:
    if isinstance(terrain, xr.DataArray):
        return terrain, "on the elevation given"
    require_choice("terrain", terrain, ("world", "cities"))
    if terrain == "world":
        return world_elevation(EXTENT), "on 5′ elevation"
    return _city_terrain(), "altitude interpolated between the cities, so no mountains"


@cache
def _city_terrain() -> xr.DataArray:
    west, east, south, north = EXTENT
    step = 1 / _CELLS_PER_DEGREE
    axes = {"latitude": np.arange(south + step / 2, north, step)}
    axes["longitude"] = np.arange(west + step / 2, east, step)
    flat = xr.DataArray(0.0, axes, list(axes))
    model = InverseDistance(target="elevation_m").fit(city_sites())
    return as_grid(model.predict(places_of(flat)), flat)


def in_turkey(places: pd.DataFrame, margin: float = 0.0) -> np.ndarray:
    return shapely.contains_xy(_country(margin), places[["longitude", "latitude"]].to_numpy())


@cache
def _country(margin: float) -> shapely.Geometry:
    area = outline("Turkey").buffer(margin)
    shapely.prepare(area)
    return area
