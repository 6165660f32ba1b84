"""The Colorado study (DeBock et al. 2017): each site's own load, with its cluster's tail."""

from snowtools.studies.colorado.clustering import FIT as FIT
from snowtools.studies.colorado.clustering import Clustering
from snowtools.studies.colorado.study import ColoradoStudy, colorado_study
from snowtools.studies.colorado.study import fit_sites as fit_sites

__all__ = ["Clustering", "ColoradoStudy", "colorado_study"]
