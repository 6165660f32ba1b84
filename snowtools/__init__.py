"""From snow records to reliability-targeted design ground snow loads.

    >>> import snowtools
    >>> snowtools.design_loads("kutahya", method="turkey", units="kPa")

The public names are those in `__all__`, here and in the subpackages; docs/python.md lists them.
"""

from snowtools.errors import SnowtoolsError
from snowtools.lazy import lazy_names

__version__ = "0.1.0"

_HOMES = {
    "DesignLoads": "studies.design_loads",
    "Distribution": "fitting",
    "FitMethod": "fitting",
    "Scenario": "reliability",
    "WinterRules": "maxima",
    "confidence_interval": "fitting",
    "design_loads": "studies.design_loads",
    "export": "report.spreadsheet",
    "find_stations": "datasets",
    "fit_maxima": "fitting",
    "goodness_of_fit": "fitting",
    "load_records": "datasets",
    "load_scenario": "reliability",
    "reliability_index": "reliability",
    "save_scenario": "reliability",
    "targeted_loads": "reliability",
    "winter_maxima": "maxima",
    "write_report": "report.calculation",
}
__all__ = ["SnowtoolsError", "__version__"]
__all__ += list(_HOMES)
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
