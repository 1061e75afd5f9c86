"""Calculators and comparisons, for `railrig study`."""
