"""A network's loads."""

from dataclasses import dataclass

from snowtools.files import PathLike
from snowtools.fitting import Distribution
from snowtools.loads.result_folder import saved_entries
from snowtools.loads.station_result import DesignLoads, SiteLoads, fits_in


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NetworkLoads(SiteLoads):
    """A network's loads by site, with all that is needed to check them; from `network_loads`.

    It has `units`, `summary`, `plot`, `export`, `report`, `save` and `open`, as every result has.

    Attributes
    ----------
    table : pandas.DataFrame
        One row per site. Loads are in its `unit` and distribution parameters in kPa. Its status is
        "ok", "flagged", or, with no loads, "excluded" (by a rule of the study) or "failed".
    maxima : pandas.DataFrame
        Every site's winters in that unit, why any was dropped, and the screens that `suspect` a
        kept one.
    suspects, decisions : pandas.DataFrame
        The undecided runs of suspect readings, and the decisions that were applied.
    stations : pandas.DataFrame
        Each station's site, file, checksum, number of readings removed, and notes.
    scenario : Scenario
        The reliability model behind the targeted loads.
    settings : dict of str
        Each choice in words.
    checksums : dict of str
        The SHA-256 of the data sets and of the decisions file.
    notes : tuple of str
        What was assumed or left out.
    version : str
        That of snowtools when the loads were computed.
    arguments : dict
        Those of `network_loads` that repeat the calculation.
    """

    @property
    def distribution(self) -> Distribution:
        """The fits in kPa, in the order of `table`."""
        return fits_in(self.table)

    def __repr__(self) -> str:
        counts = self.table["status"].value_counts()
        statuses = ", ".join(f"{counts[name]:,} {name}" for name in counts.index)
        kind = "simulated stations" if self.simulated else "stations"
        return (
            f"<NetworkLoads: {len(self.stations):,} {kind}, {len(self.table):,} sites: {statuses}>"
        )


def open_sites(folder: PathLike) -> SiteLoads:
    """A saved result, as the kind that saved it."""
    with saved_entries(folder) as entries:
        kind = DesignLoads if entries.get("kind") == "stations" else NetworkLoads
        return kind.from_entries(entries)
