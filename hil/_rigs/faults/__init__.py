"""Brings a scenario's faults about."""

from hil._rigs.faults.cable import Cable
from hil._rigs.faults.injector import Injector, condition_under
from hil._rigs.faults.packet_faults import PacketFaults

__all__ = ["Cable", "Injector", "PacketFaults", "condition_under"]
