"""Grids to loads: speed against xclim's per-cell fit, and memory at ten times the size.

python benchmarks/grids.py [PYTHON]
python benchmarks/grids.py --methods

The second form needs no xclim. It times the pooled method beside the other fits on 10,000 cells.

PYTHON is an interpreter that has xclim and netCDF4, if this one does not. The grids are simulated.
Each run is a fresh process that reads the same file; times are processor seconds, without imports.
The target is 20 times faster than xclim. Its cost depends on the family, so four fits are shown;
with the closed form, both spend most of their time reading the file.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS, COLUMNS = 28, 79  # ERA5 over Turkey
REPEATS = 3


def write_grid(path, copies=1, **storage):
    """Written in strips of Turkey's size, so that making the large grid needs little memory."""
    import netCDF4
    import numpy as np

    from snowtools.datasets.simulated_grid import simulated_grid

    latitude, longitude = 42.25 - np.arange(ROWS) / 4, 25.5 + np.arange(COLUMNS * copies) / 4
    with netCDF4.Dataset(path, "w") as file:
        for copy in range(copies):
            columns = slice(copy * COLUMNS, (copy + 1) * COLUMNS)
            strip = simulated_grid(latitude, longitude[columns], seed=copy)["sd"]
            if copy == 0:
                days = strip["time"].to_numpy().astype("datetime64[D]").astype(int)
                axes = {"time": days, "latitude": latitude, "longitude": longitude}
                for name, values in axes.items():
                    file.createDimension(name, len(values))
                    file.createVariable(name, "f8", name)[:] = values
                file["time"].units = "days since 1970-01-01"
                file.createVariable("sd", "f4", tuple(axes), **storage).setncatts(strip.attrs)
            file["sd"][:, :, columns] = strip.to_numpy()


def with_snowtools(path, method="turkey", fit=None):
    """Every load, the targeted ones too, and the spread, trend and exceptional-load test."""
    from snowtools.loads.grids import grid_loads
    from snowtools.loads.methods import study

    fit = fit and study(fit).FIT
    return lambda: grid_loads(path, units="kPa", method=method, fit=fit).cells["load_50"]


def with_xclim(path, family, location):
    """Winter maxima, the fit and three return levels."""
    import xarray as xr
    from xclim.indices.stats import fit, parametric_quantile

    def run():
        with xr.open_dataset(path) as grid:
            maxima = 9.80665 * grid["sd"].load().resample(time="YS-JUL").max()
        fixed = {"floc": 0} if location == "zero" else {}
        parameters = fit(maxima, family, "ML", **fixed)
        return parametric_quantile(parameters, [1 - 1 / t for t in (50, 190, 475)]).load()[0]

    return run


def measure(tool, path, repeats, *options):
    import resource

    run, times = {"snowtools": with_snowtools, "xclim": with_xclim}[tool](path, *options), []
    for _ in range(int(repeats)):
        start = time.process_time()
        fifty = run()
        times.append(time.process_time() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / 2 ** (20 if sys.platform == "darwin" else 10)
    print(json.dumps([min(times), megabytes, float(fifty.median())]))


def in_a_process(python, *arguments):
    command = [python, "-W", "ignore", __file__, *map(str, arguments)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, text=True).stdout


def measured(python, *arguments):
    return json.loads(in_a_process(python, "--measure", *arguments))


def compare_methods():
    copies = -(-10_000 // (ROWS * COLUMNS))
    choices = {
        "turkey, a lognormal tail": ["turkey"],
        "the national study's fit, a GEV": ["turkey", "national"],
        "pooled": ["pooled"],
    }
    with tempfile.TemporaryDirectory() as folder:
        path, first = Path(folder, "grid.nc"), None
        in_a_process(sys.executable, "--write", path, copies)
        print(f"{copies * ROWS * COLUMNS:,} cells, daily, 40 winters (simulated)")
        for name, options in choices.items():
            seconds, megabytes, median = measured(sys.executable, "snowtools", path, 1, *options)
            first = first or seconds
            print(
                f"  {name}: {seconds:.1f} s, {seconds / first:.1f} times the first; peak memory "
                f"{megabytes:,.0f} MB (target: under 1,024); median 50-year load {median:.2f} kPa"
            )


def main(xclim_python):
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "turkey.nc"), Path(folder, "tenfold.nc")
        in_a_process(sys.executable, "--write", small, 1)
        ours, _, median = measured(sys.executable, "snowtools", small, REPEATS)
        print(f"{ROWS * COLUMNS:,} cells, daily, 40 winters (simulated)")
        print(f"  snowtools, tail fit: {ours:.2f} s; median 50-year load {median:.2f} kPa")
        rivals = {
            "GEV by likelihood": ("genextreme", "free", 1),
            "lognormal by likelihood, its default": ("lognorm", "free", 1),
            "Gumbel by likelihood": ("gumbel_r", "free", REPEATS),
            "lognormal from zero, which scipy solves in closed form": ("lognorm", "zero", REPEATS),
        }
        for name, (family, location, repeats) in rivals.items():
            seconds, _, median = measured(xclim_python, "xclim", small, repeats, family, location)
            print(
                f"  xclim, {name}: {seconds:.2f} s, {seconds / ours:.1f} times as long; "
                f"median {median:.2f} kPa"
            )
        in_a_process(sys.executable, "--write", large, 10)
        seconds, megabytes, _ = measured(sys.executable, "snowtools", large, 1)
        print(
            f"{10 * ROWS * COLUMNS:,} cells, {large.stat().st_size / 2**20:,.0f} MB on disk: "
            f"{seconds:.1f} s, {seconds / ours:.1f} times as long; peak memory {megabytes:,.0f} MB "
            "(target: under 2,048)"
        )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--measure", *arguments]:
            measure(*arguments)
        case ["--write", path, copies]:
            write_grid(path, int(copies), chunksizes=(365, ROWS, COLUMNS))
        case ["--methods"]:
            compare_methods()
        case arguments:
            main(arguments[0] if arguments else sys.executable)
