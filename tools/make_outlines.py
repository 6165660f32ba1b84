"""Make the bundled outlines in data/ from the npm packages us-atlas and world-atlas.

    npm install --prefix FOLDER us-atlas@3.0.1 world-atlas@2.0.2
    python tools/make_outlines.py FOLDER/node_modules

Each shared arc is simplified once, so neighbours keep a common border.
"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely

from snowtools.datasets.outlines import topology_arcs

DATA = Path(__file__).parents[1] / "data"
# Output file: package, its file, layer, tolerance in degrees, origin of the geometry.
SOURCES = {
    "us_states.topojson": ("us-atlas", "states-10m.json", "states", 0.004, "US Census Bureau"),
    "us_counties.topojson": (
        "us-atlas",
        "counties-10m.json",
        "counties",
        0.004,
        "US Census Bureau",
    ),
    "countries.topojson": ("world-atlas", "countries-50m.json", "countries", 0.04, "Natural Earth"),
}


def simplified(arc: np.ndarray, tolerance: float, step: float) -> list[list[int]]:
    """An arc with fewer points, as TopoJSON's differences of whole steps."""
    line = shapely.LineString(np.column_stack([np.unwrap(arc[:, 0], period=360), arc[:, 1]]))
    steps = np.round(shapely.get_coordinates(line.simplify(tolerance)) / step).astype(int)
    return np.diff(steps, axis=0, prepend=[[0, 0]]).tolist()


def main(packages: Path) -> None:
    for name, (package, file, layer, tolerance, origin) in SOURCES.items():
        folder = packages / package
        source = json.loads((folder / file).read_text(encoding="utf-8"))
        version = json.loads((folder / "package.json").read_text(encoding="utf-8"))["version"]
        shapes = source["objects"][layer]
        # A ring around the pole is no polygon in longitude and latitude.
        shapes["geometries"] = [
            shape for shape in shapes["geometries"] if shape["properties"]["name"] != "Antarctica"
        ]
        step = tolerance / 4
        topology = {
            "type": "Topology",
            "source": f"{origin} (public domain), simplified from {package} {version}",
            "licence": (folder / "LICENSE").read_text(encoding="utf-8"),
            "transform": {"scale": [step, step], "translate": [0, 0]},
            "objects": {layer: shapes},
            "arcs": [simplified(arc, tolerance, step) for arc in topology_arcs(source)],
        }
        text = json.dumps(topology, separators=(",", ":"), ensure_ascii=False)
        (DATA / name).write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
