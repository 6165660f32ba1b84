"""The national study's chapters 2 and 3."""

from functools import partial

from snowtools.check import Check, Kind, Known
from snowtools.datasets.bundled import bundled_table
from snowtools.datasets.canadian_roofs import canadian_roofs
from snowtools.reliability.first_order import frechet_moments
from snowtools.studies.national.calibration import indices as cases
from snowtools.studies.national.calibration.roofs import capped_table, refit_roofs

_STUDY = "Bean et al. (2021)"
_RATIO = 3.0  # of snow to dead load: the middle of the range
_ABOUT = 0.1  # The text gives these indices as "near" or "approximately".
_OPEN = (
    "The study draws curves and quotes single values. The ratio of loads, the method, φ after 1980 "
    "and the 1982 bias are our choices, made with those values in view."
)
_NO_PHI = "The study gives neither the φ nor the ratio of loads behind Bennett's figure."


def _failures(row: int) -> float:
    return float(cases.tolerated_failures()["failures"].iloc[row])


def _capped(column: str, row: int) -> float:
    return float(capped_table()[column].iloc[row])


def _refit(term: str) -> float:
    return float(refit_roofs(canadian_roofs()).beside_study().set_index("term")["refit"].loc[term])


def _index(name: str, method: str, **changes: float) -> float:
    return float(cases.calibrations()[name].replace(**changes).index(_RATIO, method))


def _gain_from_liel(method: str) -> float:
    return _index(cases.GALAMBOS_LIEL, method) - _index(cases.GALAMBOS, method)


def _roof_load_moment(which: int) -> float:
    sites = bundled_table("calibration_sites.csv")
    return frechet_moments(sites["u"].mean(), sites["alpha"].mean())[which]


CHECKS = [
    *(
        Check(
            f"{_STUDY}, Table 2.5",
            f"Failures in a million, Category {name}",
            count,
            0,
            partial(_failures, row),
            kind=Kind.FORMULA,
            matched="The counts are rounded down, which gives the printed ones.",
        )
        for row, (name, count) in enumerate({"I": 6209, "II": 1349, "III": 577, "IV": 232}.items())
    ),
    *(
        Check(
            f"{_STUDY}, Table 3.2",
            f"Ratios capped at {cap} at {10 * (row + 1)} psf, %",
            percent,
            0.05,
            partial(_capped, f"capped at {cap} (%)", row),
            kind=Kind.FORMULA,
            matched="The cap after Eq. 3.1 is misprinted. Our reading gives Table 3.2.",
        )
        for cap, first, printed in ((1, 0, (6.1, 2.3, 1.2, 0.8, 0.5)), (0, 2, (0.1, 0.2, 0.3)))
        for row, percent in enumerate(printed, first)
    ),
    # The roofs were digitised again after the study: each tolerance is about two standard errors.
    *(
        Check(
            f"{_STUDY}, Eq. 3.1",
            f"Refit to the Canadian roofs: {term}",
            value,
            tolerance,
            partial(_refit, term),
            kind=Kind.ROOFS,
            note="We have 281 of the study's 337 roof-winters, from a later digitisation.",
        )
        for term, value, tolerance in (
            ("intercept", 0.9865, 0.1),
            ("slope", -0.1192, 0.03),
            ("deviation", 0.18645, 0.015),
            ("R²", 0.17, 0.08),
        )
    ),
    *(
        Check(
            f"{_STUDY}, §2.1.1",
            f"{moment} of Table 2.2's mean Type II",
            value,
            0.005,
            partial(_roof_load_moment, which),
            kind=Kind.PRINTED,
        )
        for which, (moment, value) in enumerate({"Bias": 0.82, "COV": 0.26}.items())
    ),
    *(
        Check(
            f"{_STUDY}, {place}",
            f"β of {name}, snow 3 × dead load",
            beta,
            _ABOUT,
            partial(_index, name, "Rackwitz-Fiessler"),
            kind=Kind.INPUTS,
            matched=_OPEN,
        )
        for place, name, beta in (
            ("Table 2.1", cases.ELLINGWOOD, 3.0),
            ("§2.1.7", cases.CODE_OF_1982, 2.5),
        )
    ),
    *(
        Check(
            f"{_STUDY}, §2.1.7",
            f"Rise in β with Liel's resistance, {method}",
            rise,
            _ABOUT,
            partial(_gain_from_liel, method),
            kind=Kind.INPUTS,
            matched=_OPEN,
        )
        for method, rise in (("second moment", 0.5), ("exact", 0.25))
    ),
    *(
        Check(
            f"{_STUDY}, §2.1.2",
            f"β of Bennett's worst case with a load factor of {factor}",
            beta,
            _ABOUT,
            partial(_index, cases.BENNETT, "Rackwitz-Fiessler", snow_factor=factor),
            kind=Kind.INPUTS,
            known=known,
            matched=_OPEN,
        )
        for factor, beta, known in (
            (2.0, 2.0, Known(1.87, _NO_PHI)),
            (4.6, 3.0, None),
        )
    ),
]
