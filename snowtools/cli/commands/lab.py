from pathlib import Path

import click

from snowtools.cli.course import copy_notebooks, serve
from snowtools.cli.options import offline_option
from snowtools.cli.output import note

_FIRST = "01_tour.ipynb"


@click.command("lab", context_settings={"ignore_unknown_options": True})
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="snowtools-notebooks",
    show_default=True,
    help="Where your copy of the notebooks lives.",
)
@click.option("--copy-only", is_flag=True, help="Copy the notebooks and stop.")
@click.option(
    "--answers/--no-answers",
    default=None,
    help="Copy the notebooks with their answers, or without them to hand out. "
    "A folder keeps its last choice, and a new one has answers.",
)
@offline_option
@click.argument("jupyter_options", nargs=-1, type=click.UNPROCESSED)
def command(
    folder: Path, copy_only: bool, answers: bool | None, jupyter_options: tuple[str, ...]
) -> None:
    """Open the notebooks in JupyterLab.

    They are first copied to your folder. One that you have changed is never overwritten.
    Other options, such as --no-browser and --port=8890, go to JupyterLab.
    """
    if edited := copy_notebooks(folder, answers):
        risk = ", which may still hold answers" if answers is False else ""
        note(f"Kept your edited {', '.join(edited)}{risk}. Rename one to get a fresh copy.")
    note(f"The notebooks are in {folder.resolve()}")
    if not copy_only:
        place = [
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--LabApp.default_url=/lab/tree/{_FIRST}",
        ]
        serve("jupyterlab", [*place, *jupyter_options])
