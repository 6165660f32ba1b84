"""Figures. Each function returns its figure; one with a single panel accepts `ax=`."""

from snowtools.lazy import lazy_names

_HOMES = {
    "case_study_plot": ".new_hampshire",
    "cell_map": ".grids",
    "histogram_plot": ".fits",
    "line_plot": ".new_hampshire",
    "maxima_plot": ".records",
    "probability_plot": ".fits",
    "reliability_plot": ".reliability",
}
__all__ = list(_HOMES)
__getattr__, __dir__ = lazy_names(__name__, _HOMES)
