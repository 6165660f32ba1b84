"""From snow records to reliability-targeted design ground snow loads.

Start with `design_loads`. The public names are those in `__all__`, here and in the subpackages.
"""

from typing import TYPE_CHECKING

from snowtools.lazy import import_on_use

if TYPE_CHECKING:
    from snowtools.backtesting.result import Backtest
    from snowtools.backtesting.run import backtest
    from snowtools.datasets.fetching import fetch
    from snowtools.datasets.loading import load_records
    from snowtools.datasets.search import find_stations
    from snowtools.errors import SnowtoolsError
    from snowtools.fitting.bootstrap import confidence_interval
    from snowtools.fitting.distribution import Distribution
    from snowtools.fitting.fit import fit_maxima
    from snowtools.fitting.goodness import goodness_of_fit
    from snowtools.fitting.method import FitMethod
    from snowtools.loads.grid_result import GridLoads, read_grid_loads
    from snowtools.loads.grids import grid_loads
    from snowtools.loads.network_result import NetworkLoads
    from snowtools.loads.parameters import loads_from_parameters
    from snowtools.loads.station_result import DesignLoads
    from snowtools.loads.stations import design_loads
    from snowtools.mapping.load_map import LoadMap
    from snowtools.mapping.models import make_model
    from snowtools.maxima.rules import WinterRules
    from snowtools.maxima.selection import winter_maxima
    from snowtools.region.fitting import region_study
    from snowtools.region.study import RegionStudy
    from snowtools.reliability.scenario import Scenario
    from snowtools.reliability.scenario_file import load_scenario, save_scenario
    from snowtools.reliability.solver import reliability_index, targeted_loads
    from snowtools.report.calculation import write_report
    from snowtools.report.spreadsheet import export
    from snowtools.studies.colorado.method import colorado_study
    from snowtools.studies.national.map.model import NationalMap
    from snowtools.studies.national.map.place import loads_at
    from snowtools.studies.national.network import network_loads, screen_records
    from snowtools.studies.new_hampshire.case_studies import case_study
    from snowtools.studies.new_hampshire.town_loads import town_load

__version__ = "0.1.0"
__all__ = [
    "Backtest",
    "DesignLoads",
    "Distribution",
    "FitMethod",
    "GridLoads",
    "LoadMap",
    "NationalMap",
    "NetworkLoads",
    "RegionStudy",
    "Scenario",
    "SnowtoolsError",
    "WinterRules",
    "__version__",
    "backtest",
    "case_study",
    "colorado_study",
    "confidence_interval",
    "design_loads",
    "export",
    "fetch",
    "find_stations",
    "fit_maxima",
    "goodness_of_fit",
    "grid_loads",
    "load_records",
    "load_scenario",
    "loads_at",
    "loads_from_parameters",
    "make_model",
    "network_loads",
    "read_grid_loads",
    "region_study",
    "reliability_index",
    "save_scenario",
    "screen_records",
    "targeted_loads",
    "town_load",
    "winter_maxima",
    "write_report",
]
import_on_use(__name__)
