"""The mass balance against measured water equivalent: the tables of docs/validation.md."""

from snowtools.errors import DataUnavailableError
from snowtools.studies.china.validation import real_validation

if __name__ == "__main__":
    try:
        validation = real_validation()
    except DataUnavailableError as error:
        print(f"Skipped: {error}")
    else:
        print(validation.scores().round(3).to_string(index=False))
        print(validation.sites.round(2).to_string())
        daily = validation.days.groupby("site").corr().xs("measured", level=1)["calculated"]
        print(f"Daily correlation: median {daily.median():.2f}, least {daily.min():.2f}")
