"""The picture of a backtest."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from snowtools.drawing.style import (
    GREY,
    PALETTE,
    footnote,
    labelled,
    legend,
    log_axis,
    new_figure,
)

_MARKERS = "os^DvPX"
_LINEAR_UP_TO = 2.0  # A ratio may be 0 or 30, so its axis turns logarithmic here.
_RATIO_TICKS = (0, 0.5, 1, 1.5, 2, 3, 5, 10, 20, 50, 100, 300, 1000)


def backtest_figure(table: pd.DataFrame, caption: str, simulated: bool) -> Figure:
    """From `Backtest.table`."""
    figure, (counts, losses) = new_figure(1, 2, (10.0, 4.4))
    methods, periods = table["method"].unique(), table["return_period"].unique()
    for number, method in enumerate(methods):
        rows = table[table["method"] == method]
        beside = rows["return_period"] * 1.05 ** (number - (len(methods) - 1) / 2)
        for ax, name in ((counts, "ratio"), (losses, "loss_ratio")):
            ax.vlines(beside, rows[f"{name}_low"], rows[f"{name}_high"], PALETTE[number], lw=1)
            ax.plot(beside, rows[name], color=PALETTE[number], marker=_MARKERS[number], ms=5)
        counts.lines[-1].set_label(method)
    for ax in (counts, losses):
        ax.axhline(1, color=GREY, lw=1, ls="--", zorder=0)
        log_axis(ax)
        ax.set_xticks(periods, [f"{period:,g}" for period in periods])
        ax.set_xticks([], minor=True)
        ax.set_xlabel("Return period (years)")
    top = max(1.08 * np.nanmax(table["ratio_high"]), _LINEAR_UP_TO)
    counts.set_yscale("symlog", linthresh=_LINEAR_UP_TO, linscale=0.6)
    counts.set_yticks(_RATIO_TICKS, [f"{tick:,g}" for tick in _RATIO_TICKS])
    counts.set(ylim=(-0.05, top), ylabel="Observed ÷ expected exceedances")
    counts.set_title("Above 1, the loads are too low", loc="left", fontsize=11)
    losses.set_ylabel(f"Quantile loss ÷ that of {methods[0]}")
    losses.set_title("Lower is better", loc="left", fontsize=11)
    legend(counts, loc="upper left")
    footnote(figure, caption)
    return labelled(figure, simulated)
