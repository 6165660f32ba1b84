"""Interactive views for the notebooks and the workbench."""

from snowtools.lazy import lazy_names

_HOMES = {
    "committee_explorer": "committee",
    "fit_explorer": "station",
    "loads_explorer": "station",
    "own_data_explorer": "own_data",
    "record_explorer": "station",
    "simulation_explorer": "station",
    "station_explorer": "station_browser",
    "workbench_tabs": "workbench",
}
__all__ = list(_HOMES)
__getattr__ = lazy_names(__name__, _HOMES)
