"""All the trains on the track, moved together."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from firmware_sim._native import ffi, lib
from firmware_sim._plant.train import PlantTrain

#: The layout of what `Fleet.step` returns for each train.
TRUTH = np.dtype(
    [
        *(("front_m", "f8"), ("speed_mps", "f4"), ("wheel_kw", "f4")),
        *(("count_1", "u4"), ("count_2", "u4"), ("balise", "u4")),
        *(("brake", "u1"), ("traction", "u1"), ("service_brake", "u1")),
    ],
    align=True,
)


class Brake(IntEnum):
    """The brake that a board calls for."""

    NONE = lib.FLEET_BRAKE_NONE
    SERVICE = lib.FLEET_BRAKE_SERVICE
    EMERGENCY = lib.FLEET_BRAKE_EMERGENCY


class Fleet:
    """A fixed set of trains. Make another when one enters or leaves."""

    def __init__(self, trains: Sequence[PlantTrain]) -> None:
        self._trains = tuple(trains)
        self._pointers = ffi.new("fleet_train *[]", [train.native for train in trains])
        self._truth = ffi.new("fleet_truth[]", len(trains))
        self._truth_bytes = ffi.buffer(self._truth)

    def step(self, cycle_ms: int) -> bytes:
        """Move every train on by one cycle. Returns their `TRUTH` as it was before the move."""
        lib.fleet_step(self._pointers, len(self._trains), cycle_ms * 1000, self._truth)
        truth: bytes = self._truth_bytes[:]
        return truth
