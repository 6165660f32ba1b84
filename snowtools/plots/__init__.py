"""Figures. Each function returns its figure; one with a single panel accepts `ax=`."""
