"""The look that all figures share, and turning a figure into a picture."""

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import LogLocator, NullFormatter
from PIL import Image

from snowtools.units import INCH, load_unit

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#8C8C8C"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY)
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"
# Series differ in these too, so that none is told by its colour alone.
DASHES, MARKERS = ("-", "--", "-.", ":"), "os^Dv"
_FOOT_LINE_INCHES = 0.15


class Picture(Figure):
    """A figure that shows itself in a notebook without pyplot, and so is never left open."""

    def _repr_png_(self) -> bytes:
        return to_png(self)


def to_png(figure: Figure) -> bytes:
    canvas = figure.canvas
    if not isinstance(canvas, FigureCanvasAgg):
        canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = canvas.buffer_rgba()
    image = Image.frombuffer("RGBA", (pixels.shape[1], pixels.shape[0]), pixels)  # type: ignore
    buffer = io.BytesIO()
    image.save(buffer, "png", compress_level=1)
    return buffer.getvalue()


def compact_png(png: bytes) -> bytes:
    """The same picture in 256 colours, for files that are kept."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    buffer = io.BytesIO()
    # The default method gives up rare colours, such as the ends of a colour bar.
    reduced = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    reduced.save(buffer, "png", optimize=True)
    return buffer.getvalue()


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.0, 4.2), **options: Any
) -> tuple[Figure, Any]:
    """A styled figure and its axes, like `pyplot.subplots`; `size` is in inches."""
    figure = Picture(figsize=size, dpi=100, layout="constrained")
    axes = figure.subplots(rows, columns, **options)
    for ax in figure.axes:
        style_axes(ax)
    return figure, axes


def new_mosaic(mosaic: str, size: tuple[float, float], **options: Any) -> tuple[Figure, list[Axes]]:
    """As `new_figure`, for panels of unequal size such as "AA;BC"; the axes in letter order."""
    figure = Picture(figsize=size, dpi=100, layout="constrained")
    panels = figure.subplot_mosaic(mosaic, **options)
    for ax in panels.values():
        style_axes(ax)
    return figure, [panels[letter] for letter in sorted(panels)]


def style_axes(ax: Axes) -> None:
    ax.set_prop_cycle(color=PALETTE)
    for side in {"top", "right"} & set(ax.spines):
        ax.spines[side].set_visible(False)


def figure_and_axes(ax: Axes | None, size: tuple[float, float] = (7.0, 4.2)) -> tuple[Figure, Axes]:
    """The caller's axes and their figure, or new ones."""
    if ax is None:
        return new_figure(size=size)
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure, ax


def plain(text: object) -> str:
    """A user's text as a label that matplotlib neither reads as mathematics nor hides."""
    label = str(text).replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label


def legend(ax: Axes, **options: Any) -> None:
    """The key, as for `Axes.legend`. Its faint frame keeps its markers from passing for data."""
    look: dict[str, Any] = {"fontsize": 8.5, "edgecolor": "#DDDDDD", "fancybox": False}
    ax.legend(**(look | options))


class _RoundLogLocator(LogLocator):
    """As many round values in each decade as the axis has room for."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        span = vmax / vmin if vmin > 0 else float("inf")
        steps = ((12, (1, 2, 3, 5, 7)), (300, (1, 2, 5)), (5000, (1, 3)))
        self.set_params(subs=next((subs for most, subs in steps if span < most), (1,)))
        return super().tick_values(vmin, vmax)


def log_axis(ax: Axes, which: str = "x") -> None:
    """Make "x", "y" or "xy" logarithmic, with plain numbers at the ticks."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        axis = getattr(ax, f"{name}axis")
        axis.set(major_locator=_RoundLogLocator(), minor_formatter=NullFormatter())
        axis.set_major_formatter("{x:g}")


def month_axis(ax: Axes) -> None:
    ax.xaxis.set_major_locator(MonthLocator())
    ax.xaxis.set_major_formatter(DateFormatter("1 %b"))


def depth_unit(units: str) -> tuple[float, str]:
    """Millimetres in the unit of depth that goes with a load unit, and its name."""
    return (INCH, "in") if load_unit(units) == "psf" else (10.0, "cm")


def footnote(figure: Figure, text: str) -> None:
    """Small print under everything else."""
    _clear_foot(figure, text.count("\n") + 1)
    figure.text(0.006, 0.008, plain(text), va="bottom", fontsize=7.5, color="#555555")


def _clear_foot(figure: Figure, lines: int) -> None:
    engine = figure.get_layout_engine()
    if isinstance(engine, ConstrainedLayoutEngine):
        share = (0.05 + lines * _FOOT_LINE_INCHES) / figure.get_figheight()
        share = max(share, engine.get()["rect"][1])
        engine.set(rect=(0, share, 1, 1 - share))


def is_simulated(figure: Figure) -> bool:
    return any(text.get_gid() == "simulated" for text in figure.texts)


def mark_monte_carlo(figure: Figure) -> Figure:
    """Label a figure whose random draws are the method itself, and stand in for nothing."""
    if not is_simulated(figure):
        _badge(figure, "Monte Carlo simulation", BLUE, "monte-carlo")
    return figure


def _badge(figure: Figure, words: str, colour: str, kind: str) -> None:
    for earlier in [t for t in figure.texts if t.get_gid() in ("simulated", "monte-carlo")]:
        earlier.remove()
    _clear_foot(figure, 1)
    box = {"facecolor": "white", "edgecolor": colour, "pad": 2}
    label = figure.text(0.993, 0.01, words, ha="right", va="bottom", bbox=box)
    label.set(color=colour, fontsize=9, fontweight="bold", gid=kind)


def labelled(figure: Figure, simulated: bool) -> Figure:
    """Finish a plot with the label for simulated data in place of real data, if it needs it."""
    if simulated:
        _badge(figure, "simulated data", VERMILION, "simulated")
    return figure


def titled(figure: Figure, ax: Axes, title: str, simulated: bool = False) -> Figure:
    """As `labelled`, with a title that may be a user's text."""
    ax.set_title(plain(title), loc="left", fontsize=9.5 if "\n" in title else 11)
    return labelled(figure, simulated)
