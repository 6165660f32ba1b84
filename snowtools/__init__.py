"""From snow records to reliability-targeted design ground snow loads.

    >>> import snowtools
    >>> snowtools.design_loads("kutahya", method="turkey", units="kPa")

The public names are those in `__all__`, here and in the subpackages; docs/python.md lists them.
"""

from snowtools.errors import SnowtoolsError
from snowtools.lazy import lazy_names

__version__ = "0.1.0"

_HOMES = {
    "DesignLoads": ".studies.design_loads",
    "Distribution": ".fitting",
    "FitMethod": ".fitting",
    "GridLoads": ".studies.grid_result",
    "LoadMap": ".mapping",
    "NationalMap": ".studies.national_map",
    "NetworkLoads": ".studies.national",
    "Scenario": ".reliability",
    "WinterRules": ".maxima",
    "case_study": ".studies.new_hampshire",
    "colorado_study": ".studies.colorado",
    "confidence_interval": ".fitting",
    "design_loads": ".studies.design_loads",
    "export": ".report.spreadsheet",
    "fetch": ".datasets",
    "find_stations": ".datasets",
    "fit_maxima": ".fitting",
    "goodness_of_fit": ".fitting",
    "grid_loads": ".studies.grid_loads",
    "load_records": ".datasets",
    "load_scenario": ".reliability",
    "loads_at": ".studies.national_map",
    "loads_from_parameters": ".studies.parameter_table",
    "make_model": ".mapping",
    "network_loads": ".studies.national",
    "read_grid_loads": ".studies.grid_result",
    "reliability_index": ".reliability",
    "save_scenario": ".reliability",
    "screen_records": ".studies.national",
    "targeted_loads": ".reliability",
    "town_load": ".studies.new_hampshire",
    "winter_maxima": ".maxima",
    "write_report": ".report.calculation",
}
__all__ = ["SnowtoolsError", "__version__"]
__all__ += list(_HOMES)
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
