from pathlib import Path

import click

from snowtools.cli.options import offline_option
from snowtools.cli.output import note
from snowtools.errors import SettingError, require_choice


@click.command("figures")
@click.argument("studies", nargs=-1, metavar="[STUDY]...")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="figures",
    show_default=True,
    help="The folder to write.",
)
@click.option(
    "--era5",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Download the Turkish study's ERA5 to this folder, and draw only its grid figures, in "
    "turkey-era5 under --out. It needs a Copernicus account.",
)
@offline_option
def command(studies: tuple[str, ...], out: Path, era5: Path | None) -> None:
    """Redraw the studies' figures and tables, with a gallery page.

    STUDY is national, colorado, new-hampshire, turkey or china; all of them by default.
    """
    from snowtools.gallery.page import redraw, redraw_from_era5
    from snowtools.loads.methods import STUDIES

    for study in studies:
        require_choice("study", study, STUDIES)
    if era5:
        if set(studies) - {"turkey"}:
            raise SettingError("--era5 draws the Turkish study only. Leave the other studies out.")
        redraw_from_era5(out / "turkey-era5", era5, note)
        note(f"The figures are in {out / 'turkey-era5' / 'README.md'}")
        return
    for line in redraw(out, studies or list(STUDIES), note):
        note(f"Not redrawn: {line}")
    note(f"The gallery is {out / 'README.md'}")
