"""Offline calculators for planning a line."""
