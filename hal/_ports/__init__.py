"""The ports through which a program meets the world, their loopback adapters, and `RigError`."""

from hal._ports.errors import RigError
from hal._ports.loopback import LoopbackGroundRadio, LoopbackRadio, VirtualClock
from hal._ports.ports import (
    NO_STATION,
    THE_TRACK,
    BoardPort,
    Clock,
    GroundRadioPort,
    RadioPort,
    Reception,
    Store,
)

__all__ = [
    "NO_STATION",
    "THE_TRACK",
    "BoardPort",
    "Clock",
    "GroundRadioPort",
    "LoopbackGroundRadio",
    "LoopbackRadio",
    "RadioPort",
    "Reception",
    "RigError",
    "Store",
    "VirtualClock",
]
