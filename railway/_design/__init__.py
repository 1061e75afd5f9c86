"""Calculators for planning a line: headway, radio coverage, and a crossing's warning time."""

from railway._design.emitters import Emitter, Place
from railway._design.headway import Switching
from railway._design.network_siting import redundant_budget_db, spread_sites
from railway._design.propagation import Propagation, Tunnel
from railway._design.siting import (
    ALLOWANCE_DB,
    LEAST_DBM,
    Coverage,
    even_sites_m,
    fewest_stations,
    overlapping_budget_db,
)
from railway._design.warning_time import Warnings, least_time_s

__all__ = [
    "ALLOWANCE_DB",
    "LEAST_DBM",
    "Coverage",
    "Emitter",
    "Place",
    "Propagation",
    "Switching",
    "Tunnel",
    "Warnings",
    "even_sites_m",
    "fewest_stations",
    "least_time_s",
    "overlapping_budget_db",
    "redundant_budget_db",
    "spread_sites",
]
