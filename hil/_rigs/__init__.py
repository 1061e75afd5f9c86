"""Rigs: they join the controllers to a railway, and run them."""

from hil._rigs.evidence import Evidence, Imposed, Report
from hil._rigs.rig import Rig
from hil._rigs.start_configs import Cab, onboard_config, seeded_key, wayside_config

__all__ = [
    "Cab",
    "Evidence",
    "Imposed",
    "Report",
    "Rig",
    "onboard_config",
    "seeded_key",
    "wayside_config",
]
