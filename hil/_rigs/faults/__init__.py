"""Brings a scenario's faults about."""
