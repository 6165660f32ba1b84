import click

from snowtools.cli.options import offline_option
from snowtools.cli.output import note, say
from snowtools.errors import DataUnavailableError

_LISTED = 5


@click.command("fetch")
@click.argument("what", nargs=-1)
@click.option("--state", metavar="XX", help="Only the records of this state, such as CO.")
@click.option("--refresh", is_flag=True, help="Download again what is already in the cache.")
@click.option("--live", is_flag=True, help="Get SNOTEL ids from NRCS, not their pinned copies.")
@offline_option
def command(what: tuple[str, ...], state: str | None, refresh: bool, live: bool) -> None:
    """Download data sets or stations into the cache.

    With no arguments, gets all that the notebooks use: 1,815 station records among them, a few
    gigabytes of traffic. An interrupted run continues where it stopped.

    \b
    WHAT is a station id (USW00023062, 415:CO:SNTL) or a set:
      pinned   the studies' tables, maps and grids
      lists    NOAA's and NRCS's station lists
      ghcn     974 long GHCN-Daily records
      snotel   841 SNOTEL records
      records  both of these
    """
    from snowtools.datasets import fetch
    from snowtools.datasets.store import cache_folder

    files = fetch(what, state=state, refresh=refresh, live=live)
    failed = files[files["status"] == "failed"]
    ready = files.drop(failed.index)
    if len(files) <= _LISTED:
        for path in ready["path"]:
            say(str(path))
    for reason in ready["reason"].unique():
        if reason:
            note(reason)
    downloaded = int((ready["status"] == "downloaded").sum())
    note(
        f"{downloaded:,} downloaded, {len(ready) - downloaded:,} already here, "
        f"{len(failed):,} failed. The cache is {cache_folder()}"
    )
    if len(failed):
        more = [f"{len(failed) - _LISTED:,} more failed."] if len(failed) > _LISTED else []
        raise DataUnavailableError("\n".join([*failed["reason"].iloc[:_LISTED], *more]))
