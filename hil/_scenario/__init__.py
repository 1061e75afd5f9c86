"""Scenarios: the file format, and what a checked one holds."""
