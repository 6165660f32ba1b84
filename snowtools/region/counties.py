"""One load for each county, and how far its land departs from that."""

import pandas as pd

from snowtools.mapping.load_map import CASE_STUDY, OK

MIDDLE_OF_LAND = "(the median of its land)"


def governing_places(
    counties: pd.DataFrame, towns: pd.DataFrame, cells: pd.DataFrame
) -> pd.DataFrame:
    """For each county, the map at its heaviest town that needs no case study.

    `towns` and `cells` are mapped, and have the `load` that decides. A county without such a town
    takes the cell with its median load, unless most of its land needs a case study.
    """
    usable = towns[towns["status"] == OK].sort_values("load", kind="stable")
    heaviest = usable.groupby("county_row").tail(1).set_index("county_row")
    land = cells[cells["inside"]].sort_values("load", kind="stable")
    needs_study = (land["status"] != OK).groupby(land["county_row"]).mean()
    by_county = land[land["status"] == OK].groupby("county_row")
    middle = by_county.obj[by_county.cumcount() == by_county["load"].transform("size") // 2]
    middle = middle.set_index("county_row").assign(name=MIDDLE_OF_LAND)
    middle = middle[needs_study[middle.index] < 0.5].drop(heaviest.index, errors="ignore")
    places = pd.concat([heaviest, middle]).reindex(counties.index)
    in_towns = towns.groupby("county_row")["status"]
    return places.assign(
        status=places["status"].fillna(CASE_STUDY),
        reason=places["reason"].fillna("no place in it can be mapped with confidence"),
        towns=in_towns.size().reindex(counties.index, fill_value=0),
        case_study_towns=in_towns.agg(lambda status: (status != OK).sum())
        .reindex(counties.index, fill_value=0)
        .astype(int),
        land_lowest=by_county["load"].min(),
        land_highest=by_county["load"].max(),
        case_study_percent=100 * needs_study,
    )
