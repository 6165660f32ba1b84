"""The thesis's grid figures, from the ERA5 that it used (Temel 2020, §3.2)."""

from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

from snowtools.datasets.era5_download import download_era5
from snowtools.drawing.entry import Entry, Exhibit
from snowtools.loads.grid_result import GridLoads
from snowtools.records.grids import open_grid
from snowtools.studies.turkey import sources
from snowtools.studies.turkey.country_map import EXTENT, THESIS_FUNCTION, TurkeyMap, city_sites
from snowtools.studies.turkey.examples import terrain_under
from snowtools.studies.turkey.gallery import ENTRIES
from snowtools.studies.turkey.published import kutahya_fit
from snowtools.studies.turkey.service_life import MEAN_RATIOS
from snowtools.studies.turkey.sources import THESIS_YEARS, Cells, Country

_KUTAHYA_CELL = {"latitude": 39.5, "longitude": 30.0}  # §3.5


def download_cells(folder: Path, progress: Callable[[str], None]) -> Cells:
    """Fetch what `folder` lacks of 1979 to 2018, at 07:00 UTC over Turkey."""
    files: set[Path] = set()
    for year in THESIS_YEARS:
        progress(f"ERA5: {year}")
        files.update(download_era5(EXTENT, [year], folder))
    grid = open_grid(sorted(files))
    name = "Simulated grid" if grid.simulated else "ERA5"
    return Cells(grid, f"{name}, {THESIS_YEARS[0]}-{THESIS_YEARS[-1]}")


def grid_figures(cells: Cells) -> Iterator[tuple[Entry, Exhibit]]:
    """Figs. 18 to 27 and 32."""
    loads = cells.loads()
    country = _country(loads)
    kutahya = loads.cells["maxima"].sel(_KUTAHYA_CELL).dropna("winter")
    columns = {"site": "Kütahya", "name": f"{cells.title}, the cell at Kütahya"}
    maxima = pd.DataFrame({"load": kutahya, "simulated": loads.simulated, **columns})
    data = {
        sources.GRID: cells,
        sources.GRID_OR_CITIES: cells,
        sources.SITES: country.mapped().sites.assign(simulated=loads.simulated),
        sources.COUNTRY: country,
        sources.KUTAHYA: maxima,
    }
    for entry in sorted(ENTRIES, key=lambda each: each.label):
        if entry.source in data:
            own = data[entry.source]
            yield entry, entry.on_data(own, entry.source.settings(own))()


def printed_comparison(cells: Cells) -> pd.DataFrame:
    """What the thesis prints of its grid, beside the same from these cells."""
    loads = cells.loads()
    mapped, fifty = _country(loads).mapped(), loads.cells["load_50"]
    fitted, ratios = mapped.model.function, _city_ratios(mapped)
    rows = [
        (
            "50-year load in Kütahya's cell (kPa)",
            kutahya_fit().tail.return_level(50).item(),
            float(fifty.sel(_KUTAHYA_CELL)),
        ),
        *(
            (
                f"Mean ratio of the {years}-year to the 50-year load",
                MEAN_RATIOS[years],
                float((loads.cells[f"load_{years}"] / fifty.where(fifty > 0)).mean()),
            )
            for years in (190, 475)
        ),
        ("Altitude function: a (kPa)", THESIS_FUNCTION.a, fitted.a),
        ("Altitude function: b (km)", THESIS_FUNCTION.b / 1000, fitted.b / 1000),
        ("Altitude function: R²", THESIS_FUNCTION.r_squared, fitted.r_squared),
        *(
            (f"The 81 cities' loads ÷ Table A.5's, {share}th percentile", 1, ratio)
            for share, ratio in zip((10, 50, 90), ratios.quantile([0.1, 0.5, 0.9]), strict=True)
        ),
    ]
    ours = "Simulated grid" if loads.simulated else "Your ERA5"
    return pd.DataFrame(rows, columns=["Quantity", "Thesis", ours]).round(3)


def _country(loads: GridLoads) -> Country:
    return Country(loads, terrain_under(loads))


def _city_ratios(mapped: TurkeyMap) -> pd.Series:
    cities = city_sites()
    return mapped.model.predict(cities) / cities["load"]
