"""Bundled tables, downloaded data sets and simulated networks."""
