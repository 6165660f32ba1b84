"""The national study's map (Bean et al. 2021, ch. 7-8): loads between its 7,946 sites."""

from snowtools.studies.national_map.inputs import MapInputs, example_inputs, national_inputs
from snowtools.studies.national_map.model import NationalMap
from snowtools.studies.national_map.place import PlaceLoads, loads_at

__all__ = [
    "MapInputs",
    "NationalMap",
    "PlaceLoads",
    "example_inputs",
    "loads_at",
    "national_inputs",
]
