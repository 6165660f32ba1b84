import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from snowtools.cli.load_options import chosen_fit, fit_options, period_option
from snowtools.cli.options import format_option, offline_option, units_option
from snowtools.cli.output import (
    note,
    print_notes,
    print_result,
    print_settings,
    verbose_option,
)
from snowtools.cli.record_options import override_option, winter_rules
from snowtools.cli.scenario_options import chosen_scenario, scenario_options
from snowtools.errors import SettingError

if TYPE_CHECKING:
    from snowtools.maxima import WinterRules
    from snowtools.records.grids import SnowGrid

EXAMPLE = "panjshir"


@click.command("grid")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--out", metavar="FILE.nc", help="Save NetCDF, with the settings, and print no table."
)
@format_option
@units_option
@click.option(
    "--variable",
    metavar="NAME",
    help="The variable that holds water equivalent, if it is not recognised.",
)
@click.option(
    "--input-units", metavar="UNITS", help="Its unit, if not stated: m, cm, mm, in, kg/m2."
)
@override_option
@click.option("--dates", metavar="FILE", help="For a GeoTIFF: each band's date, one on a line.")
@click.option(
    "--season",
    metavar="MONTH-MONTH",
    help="First and last month; 1-12 gives the thesis's calendar years. [10-6; in the south 4-12]",
)
@click.option("--first-winter", type=int, metavar="YEAR", help="Leave out earlier winters.")
@click.option("--last-winter", type=int, metavar="YEAR", help="Leave out later winters.")
@click.option("--coverage/--no-coverage", default=True, help="Drop incomplete winters. [on]")
@click.option(
    "--method",
    type=click.Choice(["turkey", "pooled"]),
    default="turkey",
    help="The Turkish study's tail fit, or our own best estimate. [turkey]",
)
@period_option
@fit_options
@scenario_options
@click.option("--workers", type=click.IntRange(min=1), help="Processes that share the work. [1]")
@click.option("--scheduler", metavar="ADDRESS", help="Use this dask cluster instead.")
@offline_option
@verbose_option
def command(files: tuple[str, ...], out: str | None, table_format: str, **options: Any) -> None:
    """Loads in every cell of a grid, such as ERA5's.

    FILE is NetCDF, a ZIP or a folder of them, or a GeoTIFF. Gives the 50-, 190- and 475-year loads,
    and the targeted loads of risk categories I to IV. CSV, JSON and NetCDF add the spread, trend
    and fitted parameters.

    Try: snowtools grid panjshir --units kPa
    """
    from snowtools.loads.grids import loads_on_grid
    from snowtools.loads.settings import Settings
    from snowtools.maxima.grids import PEAK_WARNINGS
    from snowtools.records.options import ReadOptions

    _check_destination(out, files)
    scenario = chosen_scenario(options)
    fit = chosen_fit(options, options["method"])
    grid = _opened(files, options)
    settings = Settings(
        inputs=files,
        reading=ReadOptions(options["input_units"], override_file=options["override_file"]),
        method=options["method"],
        rules=_rules(grid, options),
        fit=fit,
        chosen_scenario=scenario,
        return_periods=options["return_period"],
        progress=True,
        **{name: options[name] for name in ("units", "workers", "scheduler", "variable", "dates")},
    )
    result = loads_on_grid(grid, settings)
    print_settings(result.settings)
    print_notes([text for text in result.notes if text not in PEAK_WARNINGS.values()])  # warned of
    note(repr(result))
    if out:
        result.save(out)
        note(f"Saved {out}")
    else:
        print_result(result, table_format)


def _check_destination(out: str | None, files: tuple[str, ...]) -> None:
    if out is None:
        return
    if Path(out).suffix.lower() != ".nc":
        raise SettingError(f"--out writes NetCDF, not {out}. End it in .nc, or use --format csv.")
    target = Path(out).resolve()
    if any(Path(file).resolve() in (target, target.parent) for file in files):
        raise SettingError(f"{out} is an input, or in a folder of inputs. Save it elsewhere.")


def _opened(files: tuple[str, ...], options: dict[str, Any]) -> "SnowGrid":
    from snowtools.datasets.panjshir import panjshir_grid
    from snowtools.records.grids import open_grid, read_geotiff

    inputs: Any = files
    if options["dates"]:
        if len(files) > 1 or not options["input_units"]:
            raise SettingError("--dates goes with one GeoTIFF, and its unit in --input-units.")
        inputs = read_geotiff(files[0], options["dates"], units=options["input_units"])
    elif files == (EXAMPLE,) and not Path(EXAMPLE).exists():
        inputs = panjshir_grid()
    return open_grid(
        inputs, **{name: options[name] for name in ("variable", "input_units", "override_file")}
    )


def _rules(grid: "SnowGrid", options: dict[str, Any]) -> "WinterRules":
    from snowtools.maxima.grids import season_of

    if options["season"]:
        return winter_rules(options | {"source": "any"})
    named = ("coverage", "first_winter", "last_winter")
    return dataclasses.replace(season_of(grid), **{name: options[name] for name in named})
