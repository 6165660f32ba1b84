"""What every result can do: stations, networks, grids and the Colorado study.

Drawing and reports are imported when they are asked for, so that computing a load does without.
"""

import difflib
import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from snowtools.arguments import require_type
from snowtools.errors import FitError, SettingError
from snowtools.files import PathLike
from snowtools.fitting import Distribution
from snowtools.fitting.bootstrap import percent
from snowtools.flags import Flags
from snowtools.loads.facts import Facts
from snowtools.reliability import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SiteChoice = str | int | tuple[float, float] | None

_ROWS_SHOWN, _CHOICES_SHOWN = 20, 6
_ALSO_SUMMARISED = r"remarks|left_out_errors|.*_with_errors|year|trend_percent.*"


class Site(NamedTuple):
    """One row of a result. `maxima` are in its unit, with their `flags`; the fit is in kPa."""

    number: int
    row: pd.Series
    maxima: pd.DataFrame
    distribution: Distribution
    flags: Flags

    @property
    def title(self) -> str:
        return site_title(self.row)


class Result:
    """Design loads with what is needed to check them. Every kind of result has these members.

    Attributes
    ----------
    units : str
        The unit of its loads and winter maxima. Fitted distributions are always in kPa.
    settings : dict of str
        Each choice in words.
    notes : tuple of str
        What was assumed or left out.
    scenario : Scenario
        The reliability model behind the targeted loads.
    simulated : bool
        Whether any of the data is simulated.
    """

    if TYPE_CHECKING:  # Each kind has these as fields or as properties.

        @property
        def settings(self) -> dict[str, str]: ...
        @property
        def notes(self) -> tuple[str, ...]: ...
        @property
        def scenario(self) -> Scenario: ...
        @property
        def simulated(self) -> bool: ...
        @property
        def facts(self) -> Facts: ...

    @property
    def units(self) -> str:
        """The unit of the loads and the winter maxima, such as "psf" or "kPa"."""
        return str(self.full_table()["unit"].iloc[0])

    def summary(self) -> pd.DataFrame:
        """The loads, and what to know about them.

        Returns
        -------
        pandas.DataFrame
            One row per site or cell: its name, winters, loads and any intervals, their `unit`,
            `status`, `reason` and `remarks`; and any trend, or errors that the method left out.
            Nothing is rounded.

        Examples
        --------
        >>> import snowtools
        >>> result = snowtools.design_loads("kutahya", method="turkey", units="kPa")
        >>> result.summary()[["winters", "load_50", "unit"]].round(2)
           winters  load_50 unit
        0       40     0.92  kPa
        """
        table = self.full_table()
        first = list(table.loc[:, :"reason"])  # type: ignore[misc]
        if "name" in table and "name" not in first:
            first.insert(1, "name")
        more = table.columns[table.columns.str.fullmatch(_ALSO_SUMMARISED)]
        return table[[*first, *(name for name in more if name not in first)]]

    def plot(self, site: SiteChoice = None, *, units: str | None = None) -> "Figure":
        """One site's winter maxima, return levels with their interval, and probability plot.

        Parameters
        ----------
        site : str, int or (float, float), optional
            A site's id or name, the id of a station in it, or its row. For a grid, a latitude and
            a longitude in degrees. It may be left out if there is only one.
        units : str, optional
            The unit of the loads drawn; by default the result's.

        Returns
        -------
        matplotlib.figure.Figure
            The interval is at the level that was asked for, or else 90 %.

        Examples
        --------
        >>> import snowtools
        >>> figure = snowtools.design_loads("kutahya", method="turkey").plot()
        >>> len(figure.axes)
        3
        """
        from snowtools.drawing.site import result_figure

        result = self.as_loads()
        chosen = result.site_at(result.row_of(site))
        if chosen.row["status"] in ("failed", "masked") and chosen.maxima["load"].isna().all():
            raise FitError(f"{chosen.title} has nothing to plot: {chosen.row['reason']}.")
        return result_figure(result, chosen, units or self.units)

    def export(self, path: PathLike) -> None:
        """Write the loads for a spreadsheet, as `snowtools.export` does.

        Parameters
        ----------
        path : str or path
            Ending in .csv for the loads, or .xlsx for the winters, settings, data and notes too.
        """
        from snowtools.report.spreadsheet import export

        export(self, path)

    def report(
        self,
        path: PathLike,
        *,
        sites: Sequence[SiteChoice] | None = None,
        project: str = "",
        author: str = "",
        checker: str = "",
    ) -> None:
        """Write the calculation report, as `snowtools.write_report` does.

        Parameters
        ----------
        path : str or path
            The HTML file.
        sites : list, optional
            The sites or cells to work through, each as `plot` takes it.
        project, author, checker : str, optional
            For the report's title block.
        """
        from snowtools.report.calculation import write_report

        write_report(self, path, sites=sites, project=project, author=author, checker=checker)

    def save(self, path: PathLike) -> None:
        """Store the loads, for `DesignLoads.open` and `snowtools report`.

        Parameters
        ----------
        path : str or path
            A folder, which gets result.json and sites.csv.
        """
        self.as_loads().save(path)

    def __repr__(self) -> str:
        return self.as_text(_ROWS_SHOWN)

    def _repr_html_(self) -> str:
        from snowtools.report.load_tables import loads_html

        return loads_html(self.summary(), self.interval_label, most=_ROWS_SHOWN)

    # The members below serve reports, figures and commands. They are not promised to users.

    def as_text(self, most: int | None = None) -> str:
        from snowtools.report.load_tables import loads_text
        from snowtools.report.screen import terminal_width

        level = self.interval_label
        return loads_text(self.summary(), terminal_width(), level, self.facts, most=most)

    def repeating_command(self) -> str | None:
        from snowtools.report.command import repeating_command

        return repeating_command(self)

    @property
    def interval_label(self) -> str:
        """The level of the table's intervals, such as '90%'; '' if none was asked for."""
        return percent(level) if (level := self.facts.settings.interval) else ""

    def as_loads(self) -> "Result":
        """The result that is shown and stored. A study stands for its loads."""
        return self

    def full_table(self) -> pd.DataFrame:
        return self.as_loads().full_table()

    def all_winters(self) -> pd.DataFrame:
        """Every site's maxima, one row per winter."""
        raise NotImplementedError

    def site_at(self, number: int) -> Site:
        raise NotImplementedError

    def row_of(self, site: SiteChoice) -> int:
        raise NotImplementedError

    def replicates(self, site: Site) -> Distribution | None:
        """Bootstrap replicates of its distribution, if they can be had."""
        raise NotImplementedError


def as_result(result: Any) -> Result:
    wanted = "what design_loads, network_loads, grid_loads or colorado_study returned"
    require_type("the result", result, Result, wanted)
    return result.as_loads()


def site_title(row: Any) -> str:
    """Its id and its name, or a cell's position."""
    if "site" not in row:
        return position_text(row["latitude"], row["longitude"])
    name = row.get("name") if isinstance(row.get("name"), str) else ""
    return str(row["site"]) if name in ("", row["site"]) else f"{row['site']} {name}"


def position_text(latitude: float, longitude: float) -> str:
    north, east = (f"{abs(round(degrees, 4)):.7g}°" for degrees in (latitude, longitude))
    return f"{north} {'NS'[bool(latitude < 0)]}, {east} {'EW'[bool(longitude < 0)]}"


def find_site(table: pd.DataFrame, site: SiteChoice, members: dict[str, str]) -> int:
    """The row with this id, station, name or part of a name. `members` has each station's site."""
    ids, names = (table[name].fillna("").astype(str) for name in ("site", "name"))
    titles = (ids + " " + names).str.strip()
    if site is None and len(table) == 1:
        return 0
    if site is None:
        raise SettingError(f"There are {len(table):,} sites. Name one: {_some(titles.tolist())}.")
    if isinstance(site, numbers.Integral) and not isinstance(site, bool):
        if not (ids == str(site)).any():  # Some networks number their stations.
            if not 0 <= int(site) < len(table):
                raise SettingError(
                    f"There is no row {site}. Give 0 to {len(table) - 1}, or a name."
                )
            return int(site)
        site = str(site)
    require_type("a site", site, str, "its id, its name or its row")
    text, wanted = str(site), str(site).strip().casefold()
    for matches in (
        ids == text,
        ids == members.get(text),
        (ids.str.casefold() == wanted) | (names.str.casefold() == wanted),
        titles.str.casefold().str.contains(wanted, regex=False),
    ):
        if matches.sum() == 1:
            return int(matches.argmax())
        if matches.any():
            raise SettingError(f"{text!r} could be {_some(titles[matches].tolist())}. Give its id.")
    close = difflib.get_close_matches(text, [*ids, *names]) or titles.tolist()
    raise SettingError(f"No site is called {text!r}. Try {_some(close)}.")


def _some(choices: list[str]) -> str:
    more = len(choices) - _CHOICES_SHOWN
    return "; ".join(choices[:_CHOICES_SHOWN]) + (f"; or {more:,} more" if more > 0 else "")
