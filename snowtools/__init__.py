"""From snow records to reliability-targeted design ground snow loads."""

__version__ = "0.1.0"
