"""Published depth-to-load formulas."""

from dataclasses import dataclass

import numpy as np

from snowtools.records import Record
from snowtools.units import INCH, PSF


@dataclass(frozen=True)
class PowerLaw:
    """Load in psf = coefficient × (depth in inches) ^ exponent."""

    name: str
    coefficient: float
    exponent: float

    def loads(self, record: Record) -> np.ndarray:
        inches = record.values["depth_mm"].to_numpy() / INCH
        return self.coefficient * inches**self.exponent * PSF


TOBIASSON = PowerLaw("tobiasson", 0.279, 1.36)
