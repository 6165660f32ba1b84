from collections import Counter

import click

from snowtools.cli.options import offline_option
from snowtools.cli.output import note, print_table, say
from snowtools.errors import DataUnavailableError, require_choice

_LISTED = 5


@click.command("fetch")
@click.argument("what", nargs=-1)
@click.option("--state", metavar="XX", help="Only the records of this state, such as CO.")
@click.option("--refresh", is_flag=True, help="Download again what is already in the cache.")
@click.option("--live", is_flag=True, help="Get NRCS ids from NRCS, not their pinned copies.")
@click.option(
    "--list", "listing", is_flag=True, help="Show the sets, their sizes and what is here; get none."
)
@offline_option
def command(
    what: tuple[str, ...], state: str | None, refresh: bool, live: bool, listing: bool
) -> None:
    """Download data sets or stations into the cache.

    Begin with `snowtools fetch starter`. With no arguments it gets all that the lessons use,
    about a gigabyte. An interrupted run continues where it stopped.

    \b
    WHAT is a station id (USW00023062, 415:CO:SNTL) or a set, such as:
      starter   under 30 MB: the first lessons, `site` and the workbench
      colorado  Colorado's daily records and snow courses
      pinned    the studies' tables, maps and grids
      lists     NOAA's and NRCS's station lists
      records   974 long GHCN-Daily records and 841 SNOTEL records
    """
    from snowtools.datasets.fetching import failure_summary, fetch
    from snowtools.datasets.store import cache_folder

    if listing:
        _list_sets([word.lower() for word in what], state)
        return
    files = fetch(what, state=state, refresh=refresh, live=live)
    ready = files[files["status"] != "failed"]
    if len(files) <= _LISTED:
        for path in ready["path"]:
            say(str(path))
    reasons = Counter(filter(None, ready["reason"])).most_common()
    for reason, count in reasons[:_LISTED]:
        note(f"{count:,} files: {reason}" if count > 1 else reason)
    if untold := sum(count for _, count in reasons[_LISTED:]):
        note(f"{untold:,} more files have such a note, which is shown when they are read.")
    downloaded = int((ready["status"] == "downloaded").sum())
    note(
        f"{downloaded:,} downloaded, {len(ready) - downloaded:,} already here, "
        f"{len(files) - len(ready):,} failed. The cache is {cache_folder()}"
    )
    if failures := failure_summary(files):
        raise DataUnavailableError(failures)


def _list_sets(names: list[str], state: str | None) -> None:
    from snowtools.datasets.sets import SETS, set_status

    for name in names:
        require_choice("set", name, SETS)
    table = set_status(names or SETS, state).drop(columns="missing_megabytes")
    table["megabytes"] = table["megabytes"].map("{:,.1f}".format)
    print_table(table.reset_index(), "table")
    note("The sizes of NOAA's files are estimates.")
