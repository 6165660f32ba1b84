"""The Colorado study (DeBock et al. 2017): each site's own load, with its cluster's tail."""

from snowtools.studies.colorado.clustering import FIT, Clustering
from snowtools.studies.colorado.study import ColoradoStudy, colorado_study, fit_sites

__all__ = ["FIT", "Clustering", "ColoradoStudy", "colorado_study", "fit_sites"]
