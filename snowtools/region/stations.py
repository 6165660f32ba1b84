"""The table of a study's stations, in its present scenario and unit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.flags import Flags, sentences
from snowtools.loads.flags import unflagged
from snowtools.loads.station_result import DesignLoads
from snowtools.loads.table import RTL_COLUMNS, load_table
from snowtools.reliability import Scenario
from snowtools.units import load_factor


def station_table(result: DesignLoads, scenario: Scenario, unit: str) -> pd.DataFrame:
    """`result.table` for this scenario and unit, with each station's Flags in `flags`."""
    table = result.table.assign(unit=unit)
    table[table.filter(regex="^(load|rtl)_").columns] *= load_factor(result.units) / load_factor(
        unit
    )
    table["flags"] = [result.facts.flags.get(site, ()) for site in table["site"]]
    if scenario == result.scenario:
        return table
    before, after = (_solved(result, each, unit) for each in (result.scenario, scenario))
    sound = table["status"] != "failed"
    remarks = [result.facts.remarks.get(site, ()) for site in table["site"]]
    remarks = list(map(_exchanged, remarks, before["remarks"], after["remarks"]))
    flags = pd.Series(map(_exchanged, table["flags"], before["flags"], after["flags"]))
    again = after[RTL_COLUMNS].assign(
        status=np.where(after["status"].eq("ok") & flags.map(bool), "flagged", after["status"]),
        flags=flags,
        reason=sentences(flags),
        remarks=sentences(remarks),
    )
    table.loc[sound, again.columns] = again[sound]
    # Their intervals, and the loads with gross errors, were solved for the first scenario only.
    return table.drop(columns=table.filter(regex="^rtl_[IV]+_").columns)


def _solved(result: DesignLoads, scenario: Scenario, unit: str) -> pd.DataFrame:
    """The loads, with only the flags and remarks on their size."""
    settings = replace(result.facts.settings, chosen_scenario=scenario, units=unit)
    return load_table(unflagged(result.table[["site"]]), result.distribution, settings)


def _exchanged(flags: Flags, old: Flags, new: Flags) -> Flags:
    return (*(flag for flag in flags if flag not in old), *new)
