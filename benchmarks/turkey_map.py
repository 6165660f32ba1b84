"""The rebuilt map of Turkey, predicting each city from the other 80."""

from snowtools.mapping.altitude import AltitudeDownscaling
from snowtools.studies.turkey.country_map import THESIS_FUNCTION, city_sites


def held_out_cities():
    """Each city's printed `load` and the one `rebuilt` from the other 80: how good the map is."""
    sites = city_sites()
    rebuilt = [
        AltitudeDownscaling(b=THESIS_FUNCTION.b).fit(sites.drop(row)).predict(sites.loc[[row]])[0]
        for row in sites.index
    ]
    return sites[["province", "load"]].assign(rebuilt=rebuilt)


if __name__ == "__main__":
    cities = held_out_cities()
    errors = (cities["rebuilt"] - cities["load"]).abs()
    print(f"Mean absolute error {errors.mean():.2f} kPa; mean load {cities['load'].mean():.2f} kPa")
    print(f"Median relative error {(errors / cities['load']).median():.0%}")
