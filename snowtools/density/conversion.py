"""The one interface behind which every depth-to-load method stands."""

from typing import Protocol

import numpy as np

from snowtools.records import Record


class Conversion(Protocol):
    """What turns a record's snow depths into loads. Write your own with these two members.

    It may also have `describe(record) -> str`: one line that results show, such as an assumption
    that was made for this record. That is empty when there is nothing to say.
    """

    @property
    def name(self) -> str:
        """How results name this conversion."""

    def loads(self, record: Record) -> np.ndarray:
        """Convert every depth of a record; measured water equivalent is never read.

        Parameters
        ----------
        record : Record
            With depth in mm. If it lacks something that the method needs, InputError is raised.

        Returns
        -------
        numpy.ndarray
            The load in kPa for each row of `record.values`: zero where the depth is zero, and NaN
            where it is missing.
        """


def conversion_for(record: Record, conversion: Conversion) -> Conversion:
    """What converts this record. `weather` works it out once, and may hand it to the default."""
    for_record = getattr(conversion, "for_record", None)
    return for_record(record) if for_record else conversion
