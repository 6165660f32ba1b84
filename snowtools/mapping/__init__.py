"""Interpolating loads between sites."""
