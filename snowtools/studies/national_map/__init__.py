"""The national study's map (Bean et al. 2021, ch. 7-8): loads between its 7,946 sites."""

from snowtools.studies.national_map.inputs import MapInputs as MapInputs
from snowtools.studies.national_map.inputs import national_inputs as national_inputs
from snowtools.studies.national_map.model import NationalMap
from snowtools.studies.national_map.place import PlaceLoads, loads_at

__all__ = [
    "NationalMap",
    "PlaceLoads",
    "loads_at",
]
