"""The one interface behind which every depth-to-load method stands."""

from typing import Protocol

import numpy as np

from snowtools.records import Record


class Conversion(Protocol):
    """Turns a record's snow depths into loads; the winter's largest is its maximum load.

    A conversion may also have `describe(record) -> str`: one line that results show, such as an
    assumption that was made for this record. It is empty when there is nothing to say.
    """

    @property
    def name(self) -> str:
        """How results name this conversion."""

    def loads(self, record: Record) -> np.ndarray:
        """The load in kPa for each row of `record.values`.

        Zero where the depth is zero and NaN where it is missing. Measured water equivalent is
        never read. Raises InputError if the record lacks something that the method needs.
        """
