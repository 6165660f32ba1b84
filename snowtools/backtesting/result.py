"""What a backtest returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUMMARY = ["method", "return_period", "promised", "exceeded", "ratio", "ratio_low", "ratio_high"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Backtest:
    """How often each method's loads were exceeded in winters that it had not seen.

    Attributes
    ----------
    table : pandas.DataFrame
        One row for each method and `return_period` in years. `sites` and `winters` count what was
        scored. The load was `exceeded` that many times, where it `promised` winters over the
        period; `ratio` is the one over the other. `quantile_loss` is the mean over the winters, in
        the `unit`, and `loss_ratio` is that over the first method's. Each ratio has an interval,
        in columns that end `_low` and `_high`.
    sites : pandas.DataFrame
        One row for each method and site: its scored `winters`, and for each return period T the
        count `exceeded_T`.
    settings : dict of str
        Each choice in words.
    notes : tuple of str
        What was left out, and whether the pooled method's prior has seen the scored stations.
    simulated : bool
        Whether any record is simulated.
    """

    table: pd.DataFrame
    sites: pd.DataFrame
    settings: dict[str, str]
    notes: tuple[str, ...]
    simulated: bool

    def summary(self) -> pd.DataFrame:
        """The main columns of `table`.

        Returns
        -------
        pandas.DataFrame
            The counts, their ratio with its interval, and the quantile loss.
        """
        table = self.table[[*_SUMMARY, "quantile_loss", "unit", "loss_ratio"]]
        return table.assign(data="simulated") if self.simulated else table

    def plot(self) -> "Figure":
        """Draw each method's exceedances and quantile loss against the return period.

        Returns
        -------
        matplotlib.figure.Figure
            Two panels, with the intervals as bars.
        """
        from snowtools.drawing.backtest import backtest_figure

        caption = f"{self.settings['Scored']}. Split: {self.settings['Split']}.\n"
        return backtest_figure(
            self.table, f"{caption}Bars: {self.settings['Intervals']}.", self.simulated
        )

    def __repr__(self) -> str:
        return self.summary().to_string(index=False, float_format="{:.4g}".format)

    def _repr_html_(self) -> str:
        return self.summary().to_html(index=False, float_format="{:.4g}".format)
