"""Figures. Each function returns its figure; one with a single panel accepts `ax=`."""

from snowtools.lazy import lazy_names

_HOMES = {
    "histogram_plot": "fits",
    "maxima_plot": "records",
    "probability_plot": "fits",
    "reliability_plot": "reliability",
}
__all__ = list(_HOMES)
__getattr__ = lazy_names(__name__, _HOMES)
