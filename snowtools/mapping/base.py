"""What all interpolators share: `fit`, `predict` and `score` on tables of places."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from snowtools.errors import FitError, InputError, SnowtoolsWarning
from snowtools.mapping.places import Places, numbers, read_places
from snowtools.parallel import one_thread


@dataclass(frozen=True)
class Score:
    """The errors of predictions, summed up.

    Parameters
    ----------
    sites : int
        How many places have both a value and a prediction.
    mean_absolute, median_absolute : float
        In the target's unit.
    mean_square : float
        In the square of that unit.
    """

    sites: int
    mean_absolute: float
    median_absolute: float
    mean_square: float

    @classmethod
    def of(cls, observed: ArrayLike, predicted: ArrayLike) -> "Score":
        """Score predictions; a pair with a NaN is left out.

        Parameters
        ----------
        observed, predicted : array_like
            In the same unit.

        Returns
        -------
        Score
            The errors.

        Examples
        --------
        >>> Score.of([10, 20], [11, 17])
        Score(sites=2, mean_absolute=2.0, median_absolute=2.0, mean_square=5.0)
        """
        errors = np.abs(np.asarray(predicted, float) - np.asarray(observed, float))
        errors = errors[~np.isnan(errors)]
        if not errors.size:
            raise InputError("No row has both a value and a prediction. Fill the empty cells.")
        averages = errors.mean(), np.median(errors), np.mean(errors**2)
        return cls(errors.size, *map(float, averages))


class Interpolator(ABC):
    """The base of the models that learn a column from position and covariates.

    Parameters
    ----------
    target : str
        The column to learn. Predictions are in its unit.
    covariates : sequence of str
        The columns that explain it, in any units; `elevation_m` is in metres.
    log : bool
        Fit the logarithm, and so predict a median. If some values are zero, half the smallest
        positive one is added first, and taken off again afterwards.
    """

    #: Places predicted at once; it bounds the memory that a large grid needs.
    _batch = 20_000

    def __init__(self, *, target: str, covariates: Sequence[str], log: bool) -> None:
        self.target = target
        self.covariates = tuple(dict.fromkeys(covariates))
        self.log = log
        self._offset: float | None = None

    @one_thread()
    def fit(self, table: pd.DataFrame) -> Self:
        """Fit to the table's rows; those with an empty cell are left out, with a warning.

        Parameters
        ----------
        table : pandas.DataFrame
            One row per site: `latitude` and `longitude` (degrees), the covariates, the target, and
            optionally `region`.

        Returns
        -------
        Interpolator
            This model, fitted.
        """
        if self.target in self.covariates:
            raise InputError(
                f"{self.target!r} is the value to map, and cannot also be a covariate. Remove it "
                "from the covariates."
            )
        places, values = read_places(table, self.covariates), self._observed(table)
        usable = self.usable(table)
        if usable.sum() < self._fewest_sites():
            raise FitError(
                f"{usable.sum()} of {len(table)} sites have {self._needs()}, and this model "
                f"needs {self._fewest_sites()}. Add sites, or use inverse distance."
            )
        if not usable.all():
            message = f"{(~usable).sum()} of {len(table)} sites lack one of {self._needs()}"
            warnings.warn(f"{message}, and are left out.", SnowtoolsWarning, stacklevel=2)
        values, offset = values[usable], 0.0
        if self.log:
            if values.min() < 0 or values.max() == 0:
                raise InputError(
                    f"Column {self.target!r} holds {values.min():g}, but this model needs "
                    "positive values. Leave a missing value empty."
                )
            offset = self._offset_for(values)
            values = np.log(values + offset)
        self._offset = offset
        self._fit(places[usable], values)
        return self

    def usable(self, table: pd.DataFrame) -> np.ndarray:
        """Which rows have a position, every covariate and the target.

        Parameters
        ----------
        table : pandas.DataFrame
            One row per site: `latitude` and `longitude` (degrees), the covariates, the target, and
            optionally `region`.

        Returns
        -------
        numpy.ndarray of bool
            One for each row.
        """
        complete = read_places(table, self.covariates).complete()
        return complete & np.isfinite(self._observed(table))

    @one_thread()
    def predict(self, table: pd.DataFrame) -> np.ndarray:
        """Predict the target at each row.

        Parameters
        ----------
        table : pandas.DataFrame
            One row per place: `latitude` and `longitude` (degrees), and the covariates.

        Returns
        -------
        numpy.ndarray
            In the unit of the fitted target; NaN where an input is empty.
        """
        places, batches = self._batches(table)
        predicted = np.full(len(places), np.nan)
        for rows in batches:
            predicted[rows] = self._predict(places[rows])
        return self._restored(predicted)

    def score(self, table: pd.DataFrame) -> Score:
        """The errors at these sites. Only sites left out of the fit give an honest figure.

        Parameters
        ----------
        table : pandas.DataFrame
            One row per site: `latitude` and `longitude` (degrees), the covariates, the target, and
            optionally `region`.

        Returns
        -------
        Score
            In the target's unit.
        """
        return Score.of(self._observed(table), self.predict(table))

    def _observed(self, table: pd.DataFrame) -> np.ndarray:
        remedy = "Rename it, or give the model your column's name, as in GAM(target='rtl_II')."
        return numbers(table, self.target, remedy)

    def _batches(self, table: pd.DataFrame) -> tuple[Places, list[np.ndarray]]:
        if self._offset is None:
            raise FitError("The model has not been fitted. Call fit(sites) first.")
        places = read_places(table, self.covariates)
        rows = np.flatnonzero(places.complete())
        return places, [rows[i : i + self._batch] for i in range(0, len(rows), self._batch)]

    def _offset_for(self, values: np.ndarray) -> float:
        return values[values > 0].min() / 2 if values.min() == 0 else 0.0

    def _restored(self, modelled: np.ndarray) -> np.ndarray:
        return np.maximum(np.exp(modelled) - self._offset, 0) if self.log else modelled

    def _needs(self) -> str:
        return ", ".join(("latitude", "longitude", *self.covariates, self.target))

    def _fewest_sites(self) -> int:
        return len(self.covariates) + 4

    @abstractmethod
    def _fit(self, places: Places, values: np.ndarray) -> None:
        """Fit to complete rows, with the values already on the model's scale."""

    @abstractmethod
    def _predict(self, places: Places) -> np.ndarray:
        """Predict complete rows, on the model's scale."""


class Standardiser:
    """Centres and scales columns as the sites' were. A constant column becomes zero."""

    def __init__(self, columns: np.ndarray) -> None:
        self.mean = columns.mean(axis=0)
        self.scale = np.where(np.ptp(columns, axis=0) > 0, columns.std(axis=0), np.inf)

    def __call__(self, columns: np.ndarray) -> np.ndarray:
        return (columns - self.mean) / self.scale

    def with_intercept(self, columns: np.ndarray) -> np.ndarray:
        return np.column_stack([np.ones(len(columns)), self(columns)])
