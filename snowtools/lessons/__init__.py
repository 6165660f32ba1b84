"""What the notebooks need for teaching: example data, and the studies' figures and tables.

Example data is real where it can be had. Otherwise it is simulated, and says so.
"""

from typing import TYPE_CHECKING

from snowtools.lazy import import_on_use

if TYPE_CHECKING:
    from snowtools.examples.pairs import built_up, example_pairs, example_trial
    from snowtools.examples.records import example_record
    from snowtools.lessons.examples import example_map_inputs, example_records, example_roofs
    from snowtools.lessons.exercises import check
    from snowtools.lessons.exhibits import controls, explore, figure, table
    from snowtools.lessons.state import example_state
    from snowtools.studies.china.validation import example_validation
    from snowtools.studies.national.calibration.roofs import refit_roofs
    from snowtools.studies.turkey.examples import example_grid, example_terrain, terrain_under

__all__ = [
    "built_up",
    "check",
    "controls",
    "example_grid",
    "example_map_inputs",
    "example_pairs",
    "example_record",
    "example_records",
    "example_roofs",
    "example_state",
    "example_terrain",
    "example_trial",
    "example_validation",
    "explore",
    "figure",
    "refit_roofs",
    "table",
    "terrain_under",
]
import_on_use(__name__)
