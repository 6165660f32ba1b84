"""A picture of a map on which a click picks the nearest place. It needs no map tiles."""

import base64
from collections.abc import Callable

import anywidget
import numpy as np
import traitlets
from matplotlib.figure import Figure

from snowtools.plots.style import compact_png, to_png


class MapPicker(anywidget.AnyWidget):
    """`picked` is the label of the marked place."""

    _esm = """
    export default {
      render({ model, el }) {
        const image = Object.assign(new Image(), { src: model.get("picture"), alt: "Map of the stations" });
        image.style.cssText = "width: 100%; display: block; cursor: crosshair";
        const marker = document.createElement("div");
        marker.style.cssText = "position: absolute; width: 12px; height: 12px; margin: -8px; " +
          "border: 2px solid #000; border-radius: 50%; pointer-events: none; box-sizing: content-box";
        const nearest = (event) => {
          const distance = ([, x, y]) =>
            Math.hypot(x * image.clientWidth - event.offsetX, y * image.clientHeight - event.offsetY);
          return model.get("places").reduce((a, b) => (distance(b) < distance(a) ? b : a))[0];
        };
        const mark = () => {
          const place = model.get("places").find(([label]) => label === model.get("picked"));
          marker.hidden = !place;
          if (place) Object.assign(marker.style, { left: `${100 * place[1]}%`, top: `${100 * place[2]}%` });
        };
        image.onmousemove = (event) => { image.title = nearest(event); };
        image.onclick = (event) => model.send({ label: nearest(event) });
        model.on("change:picked", mark);
        mark();
        const frame = document.createElement("div");
        frame.style.cssText = "position: relative; width: 600px; max-width: 100%";
        frame.append(image, marker);
        el.append(frame);
      },
    };
    """
    picture = traitlets.Unicode().tag(sync=True)
    places: traitlets.List = traitlets.List().tag(sync=True)
    picked = traitlets.Unicode().tag(sync=True)

    def __init__(self, figure: Figure, labels: list[str], shares: np.ndarray) -> None:
        """`shares` are each label's x and y from the top left, 0 to 1; NaN leaves it out."""
        png = base64.b64encode(compact_png(to_png(figure))).decode()
        points = zip(labels, shares.round(4).tolist(), strict=True)
        places = [[label, x, y] for label, (x, y) in points if not np.isnan(x)]
        super().__init__(picture=f"data:image/png;base64,{png}", places=places)

    def on_pick(self, action: Callable[[str], None]) -> None:
        self.on_msg(lambda _widget, click, _buffers: action(click["label"]))
