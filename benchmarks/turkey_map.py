"""The rebuilt map of Turkey, predicting each city from the other 80."""

from snowtools.studies.turkey.country_map import held_out_cities

cities = held_out_cities()
errors = (cities["rebuilt"] - cities["load"]).abs()
print(f"Mean absolute error {errors.mean():.2f} kPa; mean load {cities['load'].mean():.2f} kPa")
print(f"Median relative error {(errors / cities['load']).median():.0%}")
