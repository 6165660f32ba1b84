import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from snowtools.cli.load_options import computed_loads, load_options
from snowtools.cli.options import TITLE_BLOCK, title_block_options
from snowtools.cli.output import note, require_web_page
from snowtools.errors import SettingError
from snowtools.files import RESULT_FILE, is_result_file, opened_netcdf

if TYPE_CHECKING:
    from snowtools.loads.result import Result

_OF_THE_REPORT = ("inputs", "out", "sites", "offline", *TITLE_BLOCK)
_OUTPUTS = (".html", ".htm", ".pdf", ".png", ".nc")


@click.command("report")
@click.option("--out", required=True, metavar="FILE.html", help="The report to write.")
@click.option(
    "--site",
    "sites",
    multiple=True,
    metavar="NAME|LAT,LON",
    help="Work through only this site, or this cell of a grid; may be repeated.",
)
@title_block_options
@load_options
def command(out: str, sites: tuple[str, ...], **options: Any) -> None:
    """Write a calculation report: one printable HTML file.

    It takes the options of `loads`, and has 90 % intervals unless --interval gives another level.
    INPUT may also be one result that `network --out` or `grid --out` saved.
    """
    require_web_page(out)
    names = {name: options.pop(name) for name in TITLE_BLOCK}
    level = 0.9 if options["interval"] is None else options["interval"]
    result = _saved(options["inputs"]) or computed_loads(options | {"interval": level})
    result.report(out, sites=sites or None, **names)
    counts = result.summary()["status"].value_counts()
    note(f"Wrote {out}. Sites: {', '.join(f'{n} {status}' for status, n in counts.items())}.")


def _saved(inputs: tuple[str, ...]) -> "Result | None":
    """The result that the one input holds. A folder that holds records too is read for those."""

    path = Path(inputs[0])
    files = list(path.iterdir()) if os.path.isdir(path) and os.access(path, os.R_OK) else [path]  # noqa: PTH112
    sites = any(file.name == RESULT_FILE and is_result_file(file) for file in files)
    sites = sites and not any(
        f.suffix.lower() not in _OUTPUTS and not is_result_file(f) for f in files
    )
    if len(inputs) > 1 or not (sites or _is_grid_result(path)):
        return None
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(str(option.name))
        if source is ParameterSource.COMMANDLINE and option.name not in _OF_THE_REPORT:
            raise SettingError(
                f"{path} is a saved result, so {option.opts[0]} cannot change it. Leave that out, "
                "or compute the result again."
            )
    if not sites:
        from snowtools.loads.grid_result import read_grid_loads

        return read_grid_loads(path)
    from snowtools.loads.network_result import open_sites

    return open_sites(path)


def _is_grid_result(path: Path) -> bool:
    if path.suffix.lower() != ".nc":
        return False
    try:
        with opened_netcdf(path) as file:
            return "snowtools_grid_format" in file.ncattrs()
    except (OSError, ValueError):  # The readers say what is wrong with it.
        return False
