"""The Turkish study (Temel 2020): its tables, its map, TS 498, and loads on solar panels."""

from snowtools.studies.turkey.country_map import TurkeyMap, turkey_map
from snowtools.studies.turkey.panels import PanelLoad, panel_advice, panel_load
from snowtools.studies.turkey.service_life import (
    exceedance_risk,
    return_period,
    return_period_factor,
)
from snowtools.studies.turkey.tables import printed_table
from snowtools.studies.turkey.tables import station_summary as station_summary
from snowtools.studies.turkey.ts498 import ts498_load

__all__ = [
    "PanelLoad",
    "TurkeyMap",
    "exceedance_risk",
    "panel_advice",
    "panel_load",
    "printed_table",
    "return_period",
    "return_period_factor",
    "ts498_load",
    "turkey_map",
]
