"""The look that all figures share, and turning a figure into a picture."""

import io
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#8C8C8C"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY)
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"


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
    image.quantize(256, dither=Image.Dither.NONE).save(buffer, "png", optimize=True)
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


def mark_simulated(figure: Figure) -> None:
    """Label a figure that shows simulated data."""
    if not any(text.get_gid() == "simulated" for text in figure.texts):
        box = {"facecolor": "white", "edgecolor": VERMILION, "pad": 2}
        label = figure.text(0.995, 0.008, "simulated data", ha="right", va="bottom", bbox=box)
        label.set(color=VERMILION, fontsize=9, fontweight="bold", gid="simulated")


def titled(figure: Figure, ax: Axes, title: str, simulated: bool = False) -> Figure:
    """Finish a plot with a title that may be a user's text, and the label for simulated data."""
    ax.set_title(plain(title), loc="left", fontsize=11)
    if simulated:
        mark_simulated(figure)
    return figure
