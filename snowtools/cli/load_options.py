"""The options that `loads` and `report` share, and the calculation that they describe."""

import dataclasses
from typing import TYPE_CHECKING, Any

import click

from snowtools.cli.help import headed
from snowtools.cli.method_options import method_arguments, method_options
from snowtools.cli.options import (
    number_or_name,
    offline_option,
    shape_limits_in,
    stacked,
    units_option,
)
from snowtools.cli.record_options import (
    decisions_option,
    reading_arguments,
    record_options,
    winter_rules,
    workers_option,
)
from snowtools.cli.scenario_options import chosen_scenario, scenario_options
from snowtools.errors import SettingError
from snowtools.loads.methods import METHODS, study

if TYPE_CHECKING:
    from snowtools.fitting import FitMethod
    from snowtools.loads.station_result import DesignLoads

fit_options = headed(
    "The fit",
    click.option(
        "--family", metavar="NAME", help="gev, gumbel, lognormal, normal, gamma, loggamma."
    ),
    click.option("--estimator", metavar="NAME", help="hybrid, lmoments, likelihood or tail."),
    click.option("--tail-fraction", type=float, help="Share of the winters in a tail fit."),
    click.option("--plotting-position", metavar="NAME", help="blom, hazen, weibull or gringorten."),
    click.option("--shape-limits", metavar="LOW,HIGH|none", help="Of the GEV [0,0.25]."),
    click.option(
        "--low-outliers/--no-low-outliers",
        default=None,
        help="Leave up to two low outliers out of a GEV fit [with the hybrid estimator].",
    ),
    click.option(
        "--point-mass/--no-point-mass",
        default=None,
        help="Snow-free winters are a point mass, or else the lowest ranks of a tail fit.",
    ),
    click.option("--min-winters", type=int, help="The fewest winters that a site needs for a fit."),
)
period_option = click.option(
    "--return-period",
    type=float,
    multiple=True,
    metavar="YEARS",
    help="Add this return level; may be repeated.",
)
interval_options = stacked(
    click.option("--interval", type=float, metavar="LEVEL", help="Add intervals, such as 0.9."),
    click.option("--seed", type=click.IntRange(min=0), default=0, help="Of the intervals [0]."),
)
load_options = stacked(
    click.option(
        "--method",
        type=click.Choice(list(METHODS), case_sensitive=False),
        default="national",
        show_default=True,
        help="pooled is our own best estimate; the others each follow a study.",
    ),
    units_option,
    period_option,
    interval_options,
    decisions_option,
    record_options,
    headed("Reading the files", workers_option),
    fit_options,
    headed(
        "The fit",
        click.option(
            "--shape",
            metavar="NUMBER|regional",
            help="Fix the shape, or borrow the national study's at a US station.",
        ),
    ),
    method_options,
    scenario_options,
    offline_option,
)


def computed_loads(options: dict[str, Any]) -> "DesignLoads":
    from snowtools.loads.stations import design_loads

    return design_loads(options["inputs"], **load_arguments(options))


def load_arguments(options: dict[str, Any]) -> dict[str, Any]:
    """The keywords of `design_loads`."""
    passed = ("method", "units", "conversion", "interval", "seed", "workers")
    return dict(
        scenario=chosen_scenario(options, METHODS[options["method"]].scenario),
        rules=winter_rules(options),
        fit=chosen_fit(options, options["method"]),
        shape=number_or_name(options["shape"]),
        decisions=options["decisions"],
        return_periods=options["return_period"],
        **method_arguments(options),
        **reading_arguments(options),
        **{name: options[name] for name in passed},
    )


def chosen_fit(options: dict[str, Any], method: str) -> "FitMethod | None":
    """The study's own fit with the flags' changes, or None if no flag is given."""
    named: tuple[str, ...] = (
        "family",
        "estimator",
        "tail_fraction",
        "plotting_position",
        "min_winters",
    )
    named += ("low_outliers", "point_mass")
    changes = {name: options[name] for name in named if options[name] is not None}
    if (limits := options["shape_limits"]) is not None:
        changes["shape_limits"] = shape_limits_in(limits)
    if not changes:
        return None
    if METHODS[method].chooses_family and "family" not in changes:
        raise SettingError(
            f"The {method} method chooses each site's family, and cannot do so under another "
            "fit. Add --family, or leave the fit as it is."
        )
    if changes.get("estimator", "tail") != "tail":
        changes.setdefault("point_mass", True)
    fit = dataclasses.replace(study(method).FIT, **changes)
    if fit.estimator != "tail" and {"tail_fraction", "plotting_position"} & set(changes):
        raise SettingError("--tail-fraction and --plotting-position need --estimator tail.")
    if fit.family != "gev" and "shape_limits" in changes:
        raise SettingError("--shape-limits needs --family gev.")
    if fit.family != "gev" and fit.low_outliers:
        raise SettingError("--low-outliers needs --family gev.")
    if "shape_limits" in changes and isinstance(number_or_name(options.get("shape")), float):
        raise SettingError("A fixed --shape has no limits. Leave out --shape or --shape-limits.")
    return fit
