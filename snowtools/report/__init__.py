"""Calculation reports and exports."""
