"""What the neighbours say of each site's winters, as flags and remarks. No load changes."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np
import pandas as pd

from snowtools.flags import Flag
from snowtools.loads.flags import add_flag, add_remark, unflagged
from snowtools.loads.neighbourhood import Neighbourhood
from snowtools.loads.recipe import station_table
from snowtools.loads.review import Review
from snowtools.maxima.neighbours import CONTRADICTED, UNSUPPORTED, Run

# These judge a reading by its size alone. What the others object to is wrong in any weather.
_SCREENS_OF_SIZE = {"state record", "county record", "tenfold", "spike"}
# Of a site's winters. More suspects are an era, whose winters are wrong together or not at all.
_MOST_BORNE_OUT = 0.1
_LARGEST_CLIMATE_STEP = 1.8  # A whole network that steps farther may have gone from inches to cm.
_WITNESSES_NAMED = 3

_VALUES = (
    "{heaviest}, when this site had {own:.1f} times its median load and they had {nearby:.1f} "
    "times theirs ({nearest})"
)
CONTRADICTED_WINTER = Flag(
    "contradicted winter",
    f"the neighbours contradict the maximum of {{winters}}{_VALUES}: check the readings",
)
MIXED_UNITS = Flag(
    "mixed units",
    f"the neighbours contradict the maxima of {{winters}}{_VALUES}: look for mixed inches and "
    "centimetres",
)
CONTRADICTED_RUN = Flag(
    "contradicted run",
    "the neighbours contradict the maxima of {first} to {last}, which are {own:g} times those of "
    "the other winters at this site, but {nearby:g} times at its neighbours ({nearest}): check the "
    "unit and the record's history",
)
UNSUPPORTED_WINTER = Flag(
    "unsupported winter", f"the neighbours had less snow in {{winters}}{_VALUES}"
)
BORNE_OUT = Flag("borne out", f"the neighbours support the suspect maximum of {{winters}}{_VALUES}")
SHARED_STEP = Flag(
    "shared step",
    "from about winter {winters} the maxima are {own:g} times their earlier level, and the "
    "neighbours show a similar step ({nearby:g} times)",
)


class Verdicts:
    """The winters and runs that the neighbours contradict or bear out, if there is any testimony.

    `reviewed` marks the winters that a reviewer has kept, of which nothing more is said.
    """

    def __init__(self, around: Neighbourhood, reviewed: np.ndarray | None = None) -> None:
        assert around.testimony is not None
        self.around, self.heard = around, (heard := around.testimony)
        reviewed = np.zeros(around.loads.shape, bool) if reviewed is None else reviewed
        runs, unsettled = heard.contradicted_runs(), ~reviewed
        for row, run in runs.items():
            unsettled[row, run.first : run.last + 1] = False
        self.runs = {row: run for row, run in runs.items() if not reviewed[row, run.first]}

        suspect = around.screens != ""
        self.borne_out = self._suspects_borne_out(suspect) & unsettled
        named = heard.heavy_beyond(UNSUPPORTED) & unsettled
        self.mixed = heard.mixed_winters() & unsettled
        # A second reason, or a site that needs a look anyway, makes the weaker evidence enough.
        strong = named & (heard.heavy_beyond(CONTRADICTED) | suspect)
        self.contradicted = named & strong.any(axis=1, keepdims=True) & ~self.mixed
        self.unsupported = named & ~self.contradicted & ~self.mixed

    def _suspects_borne_out(self, suspect: np.ndarray) -> np.ndarray:
        few = suspect.sum(axis=1) <= _MOST_BORNE_OUT * (~np.isnan(self.heard.excess)).sum(axis=1)
        not_above, alike = (self.heard.borne_out(either_way=way) for way in (False, True))
        found = suspect & not_above & few[:, None]
        for at in zip(*np.nonzero(found), strict=True):
            screens = set(self.around.screens[at].split(", "))
            # A tenfold era may be the low one.
            found[at] = screens <= _SCREENS_OF_SIZE and ("tenfold" not in screens or alike[at])
        return found

    def add_to(self, sites: pd.DataFrame) -> None:
        """Flag and remark in place on the sites, which are in the neighbourhood's order."""
        in_runs = np.isin(np.arange(len(sites)), list(self.runs))
        add_flag(sites, in_runs, (self._of_run(*each) for each in sorted(self.runs.items())))
        for add, flag, marked in self._by_kind():
            add(sites, marked.any(axis=1), self._of_winters(flag, marked))

    def shared_step(self, row: int, column: int, of_known_unit: np.ndarray) -> Flag | None:
        """The remark on a step that the neighbours took too, unless all may have changed unit."""
        run = self.heard.run(row, column, len(self.around.winters) - 1)
        if run is None or not run.is_shared or row in self.runs:
            return None
        if not of_known_unit[row] and max(run.nearby, 1 / run.nearby) > _LARGEST_CLIMATE_STEP:
            return None
        own, nearby = two_digits(run.own), two_digits(run.nearby)
        return SHARED_STEP.of([self.around.winters[column]], own=own, nearby=nearby)

    def on_winter(self, row: int, column: int) -> Flag | None:
        """What is said of one winter, or of the run that holds it."""
        if (run := self.runs.get(row)) and run.first <= column <= run.last:
            return self._of_run(row, run)
        alone = np.zeros(self.mixed.shape, bool)
        alone[row, column] = True
        said = (self._of_winters(flag, marked & alone) for _, flag, marked in self._by_kind())
        return next(chain.from_iterable(said), None)

    def winters_named(self, row: int) -> np.ndarray:
        """The columns of which anything is said; of a run, the heaviest."""
        named = np.any([marked[row] for _, _, marked in self._by_kind()], axis=0)
        if run := self.runs.get(row):
            during = slice(run.first, run.last + 1)
            heard = ~np.isnan(self.heard.excess[row, during])
            named[run.first + np.where(heard, self.heard.ratios[row, during], -1).argmax()] = True
        return np.flatnonzero(named)

    def _by_kind(self) -> tuple[tuple[Callable[..., None], Flag, np.ndarray], ...]:
        return (
            (add_flag, MIXED_UNITS, self.mixed),
            (add_flag, CONTRADICTED_WINTER, self.contradicted),
            (add_remark, UNSUPPORTED_WINTER, self.unsupported),
            (add_remark, BORNE_OUT, self.borne_out),
        )

    def _of_winters(self, flag: Flag, marked: np.ndarray) -> Iterator[Flag]:
        """For each site that has any, with the values of the heaviest."""
        winters = self.around.winters
        for row in np.flatnonzero(marked.any(axis=1)).tolist():
            column = int(np.where(marked[row], self.heard.ratios[row], -1).argmax())
            own, *others = self.around.beside(row, column)
            nearest = (f"{each.site} {each.ratio:.1f}" for each in others[:_WITNESSES_NAMED])
            yield flag.of(
                winters[marked[row]],
                winter=int(winters[column]),
                heaviest=f", above all {winters[column]}" * int(marked[row].sum() > 1),
                own=float(own.ratio),
                nearby=float(self.heard.nearby[row, column]),
                nearest=", ".join(nearest),
            )

    def _of_run(self, row: int, run: Run) -> Flag:
        winters, others = self.around.winters, self.heard.neighbours[row]
        inside = np.zeros(len(winters), bool)
        inside[run.first : run.last + 1] = True
        heard, nearest = ~np.isnan(self.heard.excess[row]), []
        for other in others[others >= 0]:
            ratios = self.heard.witnessed[other]
            during, besides = (ratios[heard & part & (ratios >= 0)] for part in (inside, ~inside))
            if len(during) and besides.any():
                site = self.around.sites["site"].iloc[other]
                nearest.append(f"{site} {two_digits(during.mean() / besides.mean()):g}")
        return CONTRADICTED_RUN.of(
            winters[inside],
            first=int(winters[run.first]),
            last=int(winters[run.last]),
            own=two_digits(run.own),
            nearby=two_digits(run.nearby),
            nearest=", ".join(nearest[:_WITNESSES_NAMED]),
        )


def neighbour_notes(maxima: pd.DataFrame, review: Review) -> list[str]:
    """For a reviewer of stations that are not fitted: the winters contradicted or borne out."""
    sites = unflagged(station_table(review.stations))
    _, verdicts = hear_sites(sites, review.mark_suspects(maxima), review)
    if verdicts:
        verdicts.add_to(sites)
    said = zip(sites["site"], sites["flags"] + sites["remarks"], strict=True)
    return [
        f"{site}: {f}." for site, flags in said for f in flags if f.kind != UNSUPPORTED_WINTER.kind
    ]


def hear_sites(
    sites: pd.DataFrame, maxima: pd.DataFrame, review: Review
) -> tuple[Neighbourhood, Verdicts | None]:
    """The sites' winters, and the neighbours' verdicts if enough sites have positions."""
    around = Neighbourhood.of(sites, maxima, sites["site"].isin(review.simulated_sites(maxima)))
    if around.testimony is None:
        return around, None
    return around, Verdicts(around, around.by_winter(review.accepted(around.read, any_day=True)))


def two_digits(ratio: float) -> float:
    return float(f"{ratio:.2g}")
