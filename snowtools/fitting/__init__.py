"""Distributions of winter maxima, fitted to many sites at once."""
