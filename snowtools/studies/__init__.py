"""One recipe per study, composed from the layers before this one."""

from snowtools.lazy import lazy_names

__getattr__, __dir__ = lazy_names(__name__, {})
