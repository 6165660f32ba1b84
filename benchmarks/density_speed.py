"""The default conversion's cost on a 100-year daily record, against a bare power law."""

from functools import partial
from timeit import repeat

from snowtools.datasets.simulated import simulated_record
from snowtools.density import get_conversion
from snowtools.records import Station

if __name__ == "__main__":
    for climate, median_kpa in (("lowland", 0.4), ("mountain", 4.0)):
        record = simulated_record(Station("site", "", 40, -105, 2000), median_kpa, 0.4, winters=100)
        default, power_law = (
            1000 * min(repeat(partial(get_conversion(name).loads, record), number=1, repeat=50))
            for name in ("default", "tobiasson")
        )
        print(
            f"simulated {climate} record: default {default:.2f} ms, "
            f"{default / power_law:.0f} times Tobiasson's formula"
        )
