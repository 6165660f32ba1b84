"""What the notebooks need for teaching: example data, and the studies' figures and tables.

Example data is real where it can be had. Otherwise it is simulated, and says so.
"""

from snowtools.lazy import lazy_names

_HOMES = {
    "built_up": "..studies.depth_to_load_examples",
    "example_grid": "..studies.grid_examples",
    "example_map_inputs": ".examples",
    "example_pairs": "..studies.depth_to_load_examples",
    "example_record": "..studies.examples",
    "example_records": ".examples",
    "example_roofs": ".examples",
    "example_terrain": "..studies.turkey.examples",
    "example_trial": "..studies.depth_to_load_examples",
    "example_validation": "..studies.china_validation",
    "figure": ".exhibits",
    "refit_roofs": "..studies.roof_models",
    "table": ".exhibits",
    "terrain_under": "..studies.grid_examples",
}
__all__ = list(_HOMES)
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
