"""The options that one method alone takes."""

from typing import Any

import click

from snowtools.cli.help import headed
from snowtools.cli.options import stacked
from snowtools.units import parse_elevation

method_options = stacked(
    headed(
        "With --method pooled",
        click.option("--trend", is_flag=True, help="Fit a trend over the years at each site."),
        click.option("--year", type=int, help="With --trend: loads for this winter [the last]."),
    ),
    headed(
        "With --method colorado",
        click.option(
            "--regions",
            metavar="climatic|COUNT",
            help="The paper's four regions, or a number of k-means groups [climatic].",
        ),
        click.option(
            "--band", metavar="HEIGHT", help="Half-width of a cluster's altitude band [1000ft]."
        ),
        click.option(
            "--cluster-size", type=int, help="Widen the band until it holds this many sites [20]."
        ),
        click.option(
            "--pooled-winters", type=int, help="The fewest winters that a pooled site needs [30]."
        ),
        click.option(
            "--pooled-fraction",
            type=float,
            help="Share of the pooled winters in the tail fit [0.1].",
        ),
        click.option(
            "--scaling-period",
            type=float,
            help="The return period to which the sites are scaled [20].",
        ),
        click.option("--correction", metavar="paper|simulated|none", help="Of the bias [paper]."),
        click.option(
            "--screen-clusters/--no-screen-clusters",
            default=None,
            help="Pool no site whose largest winter looks misreported [on].",
        ),
        click.option("--merge/--no-merge", default=None, help="Merge nearby stations [on]."),
    ),
)


def method_arguments(options: dict[str, Any]) -> dict[str, Any]:
    same = {name: options[name] for name in ("trend", "year", "merge")}
    return same | {"clustering": _clustering(options)}


def _clustering(options: dict[str, Any]) -> Any:
    regions, band = options["regions"], options["band"]
    same = ("pooled_winters", "pooled_fraction", "scaling_period", "correction")
    fields = {name: options[name] for name in same} | {
        "regions": int(regions) if regions and regions.isdecimal() else regions,
        "band_m": None if band is None else parse_elevation(band),
        "size": options["cluster_size"],
        "screen": options["screen_clusters"],
    }
    changes: dict[str, Any] = {name: value for name, value in fields.items() if value is not None}
    if not changes:
        return None
    from snowtools.studies.colorado import Clustering

    return Clustering(**changes)
