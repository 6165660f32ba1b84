"""The error of `snowtools site`, and whether its 90 % intervals hold, on ten folds of the sites.

A held-out site is given as a user gives a place: without its climate normals, and with or without
its elevation. Errors are of Category II ÷ 1.6, in psf, as in the study's Table 7.1.

Run: python benchmarks/mapping_intervals.py [MODEL]. It needs the real data, and takes about four
minutes. A MODEL other than best has no interval, and gives only its error.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools import NationalMap
from snowtools.geo import distance_km
from snowtools.mapping import MODELS, Location
from snowtools.mapping.gazetteer import nearest_town
from snowtools.mapping.validation import assign_folds
from snowtools.reliability.uniform_hazard import FORMER_SNOW_FACTOR
from snowtools.studies.national.map.elevation_guess import guess_elevation, station_heights, widened
from snowtools.studies.national.map.inputs import national_inputs
from snowtools.studies.national.map.model import with_own_normals
from snowtools.units import PSF

IN_TOWN_KM = 2.0
OWN_STATION_KM = 1.0  # NOAA's list holds the held-out site itself, which would give it away.


def guessed(national_map, places, kind):
    listed, guesses = station_heights(), []
    for latitude, longitude in places[["latitude", "longitude"]].to_numpy():
        near = listed[(listed["latitude"] - latitude).abs() < 0.1]
        apart = distance_km(latitude, longitude, near["latitude"], near["longitude"])
        location = Location(latitude, longitude, kind=kind)
        guess = guess_elevation(location, national_map.ground, near[apart > OWN_STATION_KM])
        guesses.append(guess[:2] if guess else (np.nan, np.nan))
    metres, doubt = np.array(guesses).T
    at, below, above = (
        national_map.predict(places.assign(elevation_m=heights), units="psf")
        for heights in (metres, np.maximum(metres - doubt, metres.clip(max=0)), metres + doubt)
    )
    return at, widened(at, below["rtl_II"], above["rtl_II"])


def fitted_without(inputs, hidden, model="best"):
    """The map, and its loads at the hidden sites. Those in Canada keep their own normals."""
    national_map = NationalMap(model, inputs=replace(inputs, sites=inputs.sites[~hidden]))
    return national_map, national_map.loads_with_fall(with_own_normals(inputs.table[hidden]), "psf")


def held_out(inputs, hidden):
    national_map, everywhere = fitted_without(inputs, hidden)
    places = inputs.sites.loc[hidden, ["latitude", "longitude", "elevation_m"]]
    in_town = [nearest_town(*place[:2])[1] <= IN_TOWN_KM for place in places.to_numpy()]
    narrow, wide = guessed(national_map, places, "coordinates")
    cases = {
        "all sites, as in Table 7.1": everywhere,
        "elevation given": national_map.predict(places, units="psf"),
        "guessed, in towns": guessed(national_map, places[in_town], "town")[1],
        "guessed, at coordinates": wide,
        "the same, not widened": narrow,
    }
    return pd.concat(cases, names=["case", "site"]).dropna(subset="rtl_II")


def main():
    inputs = national_inputs()
    fold = assign_folds(inputs.sites)
    if (model := sys.argv[-1]) in MODELS and model != "best":
        mapped = pd.concat(fitted_without(inputs, fold == k, model)[1] for k in range(10))
        error = (mapped["rtl_II"] - inputs.sites["rtl_II"] / PSF).abs() / FORMER_SNOW_FACTOR
        print(f"{model}: {len(error)} sites, mean absolute error {error.mean():.2f}")
        return
    result = pd.concat(held_out(inputs, fold == number) for number in range(10)).reset_index()
    result = result.join(
        inputs.sites[["state"]].assign(own=inputs.sites["rtl_II"] / PSF), on="site"
    )
    result["covered"] = 100 * result["own"].between(result["rtl_II_lower"], result["rtl_II_upper"])
    for case, rows in result.groupby("case", sort=False):
        error = (rows["rtl_II"] - rows["own"]).abs() / FORMER_SNOW_FACTOR
        states = rows.groupby("state")["covered"].agg(["mean", "size"]).query("size >= 100")["mean"]
        print(
            f"{case}: {len(rows)} sites, mean absolute error {error.mean():.2f}, median "
            f"{error.median():.2f}; covered {rows['covered'].mean():.1f} %, "
            f"{rows.loc[rows['rtl_II'] > 160, 'covered'].mean():.1f} % where Category II is over "
            f"160 psf, {states.min():.0f} ({states.idxmin()}) to {states.max():.0f} % in states "
            f"with 100 sites; {100 * (rows['own'] > rows['rtl_II_upper']).mean():.1f} % lie above"
        )


if __name__ == "__main__":
    main()
