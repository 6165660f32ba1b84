import warnings
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from snowtools.cli.commands.site import note_progress
from snowtools.cli.options import format_option, offline_option
from snowtools.cli.output import note, print_table, refuse_to_replace
from snowtools.errors import DataUnavailableError, SettingError, SnowtoolsWarning

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from snowtools.mapping import LoadMap, Terrain
    from snowtools.mapping.regions import Polygons

NATIONAL = "national"
_FLAGS_SHOWN = 10
_NOT_FOR_NATIONAL = (
    "load",
    "covariate",
    "regions",
    "terrain",
    "max_distance",
    "cross_validate",
)
_TERRAIN_MARGIN_DEGREES = 3.0


@click.command("map")
@click.argument("table")
@click.option("--at", metavar="POINTS", help="Print the load at each row of this table.")
@click.option("--grid", metavar="FILE.nc|.csv", help="Save the loads on an elevation grid.")
@click.option("--cross-validate", is_flag=True, help="Print the ten-fold errors at the sites.")
@click.option(
    "--model",
    default="rgam",
    metavar="NAME",
    help="best, or gam, ols, kriging, prism or idw, with r in front for the regional form. [rgam]",
)
@click.option(
    "--load", default="load", metavar="COLUMN", help="The load to map, such as rtl_II. [load]"
)
@click.option("--covariate", multiple=True, metavar="COLUMN", help="Use it beside elevation.")
@click.option(
    "--interpolate-covariates",
    is_flag=True,
    help="Interpolate the covariates from the sites, if POINTS lacks them. For national, this "
    "gives the earlier estimate.",
)
@click.option(
    "--regions",
    metavar="FILE|ecoregions",
    help="Polygons (GeoJSON or TopoJSON) to use instead of the column region.",
)
@click.option("--terrain/--no-terrain", default=True, help="Let best use an elevation grid. [on]")
@click.option(
    "--max-distance",
    type=float,
    metavar="KM",
    help="Give no load farther than this from a site. [150 or more]",
)
@click.option("--block-km", type=float, help="Cross-validate by squares this wide, not by sites.")
@click.option("--step", type=click.IntRange(min=1), default=1, help="Map every n-th cell. [1]")
@click.option(
    "--units",
    type=click.Choice(["psf", "kPa"], case_sensitive=False),
    metavar="[psf|kPa]",
    help="Print in this unit. [the table's own; psf for national]",
)
@format_option
@offline_option
def command(table: str, table_format: str, **options: Any) -> None:
    """Interpolate loads between sites.

    TABLE (CSV or Excel) has latitude, longitude, elevation_m, load and optionally region; POINTS
    has the first three and any covariates. The load keeps its unit. The word 'national' stands
    for the national study's sites, and maps every risk category.

    Try: snowtools map national --grid us.nc --step 4
    """
    from snowtools.errors import require_choice
    from snowtools.mapping import MODELS
    from snowtools.mapping.grid import require_grid_path

    require_choice("model", options["model"], MODELS)
    if sum(bool(options[name]) for name in ("at", "grid", "cross_validate")) != 1:
        raise SettingError("Give one of --at POINTS, --grid FILE and --cross-validate.")
    if options["block_km"] is not None and not options["cross_validate"]:
        raise SettingError("--block-km goes with --cross-validate.")
    if options["grid"]:
        require_grid_path(options["grid"])
        refuse_to_replace(options["grid"], [table])
    if table == NATIONAL and not Path(table).is_file():
        _map_national(table_format, options)
    else:
        _map_table(table, table_format, options)


def _map_national(table_format: str, options: dict[str, Any]) -> None:
    from snowtools.mapping.tables import read_place_table
    from snowtools.studies.national.map.model import RESEARCH_ONLY, NationalMap

    for name in _NOT_FOR_NATIONAL:
        if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
            raise SettingError(f"--{name.replace('_', '-')} is for your own table. Leave it out.")
    points = read_place_table(options["at"]) if options["at"] else None
    national = NationalMap.cached(
        options["model"],
        progress=note_progress,
        interpolate_covariates=options["interpolate_covariates"],
    )
    units = options["units"] or "psf"
    note(RESEARCH_ONLY)
    if options["model"] != "best":
        note(
            f"This map uses the model {options['model']}, so its loads differ from those of "
            "`snowtools site`. For those, with their interval, add --model best."
        )
    if points is None:
        _save(national.grid(step=options["step"], units=units, progress=True), options["grid"])
    else:
        print_points(points, national.predict(points, units=units), units, table_format)


def _map_table(path: str, table_format: str, options: dict[str, Any]) -> None:
    from snowtools.mapping import LoadMap, make_model
    from snowtools.mapping.tables import read_place_table

    load, extra = options["load"], [n for n in options["covariate"] if n != "elevation_m"]
    sites = read_place_table(path, columns=["elevation_m", *extra], load=load)
    unit = _convert(sites, load, options["units"])
    estimate = extra if options["grid"] or options["interpolate_covariates"] else []
    points = None
    if options["at"]:
        points = read_place_table(
            options["at"], columns=["elevation_m", *([] if estimate else extra)]
        )
    terrain = _terrain(sites) if options["terrain"] and options["model"] == "best" else None
    model = make_model(
        options["model"],
        target=load,
        covariates=["elevation_m", *extra],
        polygons=_polygons(options["regions"]),
        terrain=terrain,
    )
    load_map = LoadMap(model, estimate=estimate, terrain=terrain, reach_km=options["max_distance"])
    used = ", ".join(["position", *model.covariates, *["terrain"] * (terrain is not None)])
    note(f"Mapping {load} from {model.usable(sites).sum():,} sites by {options['model']}: {used}.")
    _warn_of_flags(sites[model.usable(sites)], load)
    if options["cross_validate"]:
        _print_errors(load_map, sites, options["block_km"], unit, table_format)
    elif points is not None:
        print_points(points, _loads_at(load_map.fit(sites), points), unit, table_format)
    else:
        settings = {"model": options["model"], "mapped_column": load, "mapped_from": used}
        _save(_on_grid(load_map.fit(sites), unit, options["step"], settings), options["grid"])


def _warn_of_flags(sites: "pd.DataFrame", load: str) -> None:
    """A table from `loads` or `network` has a status. Those that bend the map most come first."""
    import numpy as np

    from snowtools.loads.result import site_title

    said = sites.reindex(columns=["status", "reason"]).astype(object).fillna("")
    marked = (said["status"] == "flagged") | ((said["status"] != "ok") & (said["reason"] != ""))
    if (flagged := sites[marked]).empty:
        return
    distance = np.abs(np.log1p(flagged[load]) - np.log1p(sites[load].median()))
    note(f"Warning: {len(flagged):,} of the mapped sites are flagged, and are used as they are.")
    for _, site in flagged.loc[distance.nlargest(_FLAGS_SHOWN).index].iterrows():
        note(f"  {site_title(site)} ({site[load]:.3g}): {site.get('reason', '')}")
    if len(flagged) > _FLAGS_SHOWN:
        note(f"  The table's column `reason` has the other {len(flagged) - _FLAGS_SHOWN:,}.")


def _convert(sites: "pd.DataFrame", load: str, wanted: str | None) -> str:
    """Put the loads into the unit that was asked for, and name their unit."""
    from snowtools.units import load_factor

    own = sites.attrs["unit"]
    if wanted and own:
        sites[load] *= load_factor(own) / load_factor(wanted)
    elif wanted:
        note(f"The table states no unit, so its loads are taken to be in {wanted}.")
    return wanted or own


def _terrain(sites: "pd.DataFrame") -> "Terrain | None":
    from snowtools.mapping import Terrain
    from snowtools.mapping.grid import elevation_around

    try:
        return Terrain(elevation_around(sites, margin_degrees=_TERRAIN_MARGIN_DEGREES))
    except DataUnavailableError as error:
        message = f"The model best is fitted without terrain, as with --no-terrain. {error}"
        warnings.warn(message, SnowtoolsWarning, stacklevel=1)
        return None


def _polygons(source: str | None) -> "Polygons | None":
    from snowtools.datasets.ecoregions import ecoregions
    from snowtools.datasets.outlines import read_shapes

    if source is None:
        return None
    if source == "ecoregions":
        return ecoregions()["geometry"]
    # Their numbers must not be taken for the labels in a column `region`.
    return read_shapes(source)["geometry"].rename("polygon {}".format)


def _loads_at(load_map: "LoadMap", places: "pd.DataFrame") -> "pd.DataFrame":
    """The loads stay as fitted, but a place where they fall with height needs a case study."""
    from snowtools.mapping.load_map import CASE_STUDY, CASE_STUDY_FALL

    mapped = load_map.predict(places)
    # A covariate that is given at the places, such as temperature, is not known lower down.
    if set(load_map.model.covariates) - set(load_map.estimate) == {"elevation_m"}:
        lower_down = load_map.largest_below(places, mapped["load"].to_numpy())
        # Where there is next to no snow, a fall is noise.
        scale = lower_down.clip(load_map.sites[load_map.model.target].median())
        mapped.loc[lower_down - mapped["load"] > CASE_STUDY_FALL * scale, "status"] = CASE_STUDY
    return mapped.rename(columns={"lower": "load_lower", "upper": "load_upper"})


def _on_grid(load_map: "LoadMap", unit: str, step: int, settings: dict[str, str]) -> "xr.Dataset":
    from snowtools.mapping.grid import land_around, predict_grid

    return predict_grid(
        lambda cells: _loads_at(load_map, cells),
        land_around(load_map.sites)[::step, ::step],
        unit=unit,
        settings=settings,
        progress=True,
        marks_falls=True,
    )


def _save(grid: "xr.Dataset", path: str) -> None:
    from snowtools.mapping.grid import write_grid

    write_grid(grid, path)
    note(f"Saved {path}; {int(grid['case_study'].sum()):,} of its cells need a case study.")


def print_points(
    points: "pd.DataFrame", mapped: "pd.DataFrame", unit: str, table_format: str
) -> None:
    for status, count in mapped["status"].value_counts().drop("ok", errors="ignore").items():
        note(f"Warning: {count:,} of {len(points):,} points have the status '{status}'.")
    if unit:
        mapped = mapped.copy()
        mapped.insert(list(mapped).index("status") + 1, "unit", unit)
    for name in points.columns.intersection(mapped.columns):
        kept = f"{name}_given"
        while kept in points:
            kept += "_"
        note(f"The points' own column {name} is printed as {kept}.")
        points = points.rename(columns={name: kept})
    print_table(points.join(mapped), table_format)


def _print_errors(
    load_map: "LoadMap", sites: "pd.DataFrame", block_km: float | None, unit: str, table_format: str
) -> None:
    import pandas as pd

    from snowtools.mapping import Score, cross_validate

    result = cross_validate(load_map, sites, block_km=block_km)
    row = asdict(Score.of(result["observed"], result["predicted"]))
    if "lower" in result:
        row["covered"] = result["observed"].between(result["lower"], result["upper"]).mean()
    print_table(pd.DataFrame([row | {"unit": unit}]), table_format)
