"""A level crossing's lights, barriers and detectors."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from firmware_sim._plant.train import Body
from railway._track import Crossing, CrossingLines, Direction
from railway._units import KMH_PER_MPS

#: A detector holds its line low for this long.
_PULSE_MS = 500


class Road(NamedTuple):
    """The truth about a crossing. A time is since when it has been so, or None if it is not."""

    warning_ms: int | None
    #: Its barriers are all the way down.
    is_barred: bool
    obstructed_ms: int | None


class Comer(NamedTuple):
    """A train whose way leads over a crossing: at what distance, and in which direction."""

    train: Body
    at_mm: int
    direction: Direction


class CrossingGear:
    """With no power on its outputs it warns, and its barriers fall."""

    def __init__(self, crossing: Crossing, lines: CrossingLines) -> None:
        self._lines = lines
        self._detectors_mm = crossing.detectors_mm
        self._has_detectors = bool(crossing.detectors_mm)
        self._quiet = sum(sum(each.detectors + each.speed) for each in lines.approaches.values())
        self._fronts_m: dict[Body, float] = {}
        self._pulses: list[tuple[int, int]] = []
        self._lowered_ms = Crossing.barrier_travel_ms
        self.road = Road(0, True, None)
        #: Faults. One that is not confirmed does not begin to warn, and shows no warning.
        self.is_unconfirmed = False
        self.is_obstructed = False

    def step(self, now_ms: int, step_ms: int, outputs: int, trains: Iterable[Comer]) -> int:
        """Let time pass up to `now_ms`. Returns those of its inputs that are high."""
        lines, (warning_ms, _, obstructed_ms) = self._lines, self.road
        if outputs & lines.silences:
            warning_ms = None
        elif warning_ms is None and not self.is_unconfirmed:
            warning_ms = now_ms
        moved_ms = -step_ms if outputs & lines.raises else step_ms
        self._lowered_ms = min(max(self._lowered_ms + moved_ms, 0), Crossing.barrier_travel_ms)
        obstructed_ms = (obstructed_ms or now_ms) if self.is_obstructed else None
        self.road = Road(warning_ms, self._lowered_ms == Crossing.barrier_travel_ms, obstructed_ms)
        return (
            lines.is_warning * (warning_ms is not None and not self.is_unconfirmed)
            | lines.is_down * self.road.is_barred
            | lines.is_clear * (not self.is_obstructed)
            | (self._detect(now_ms, trains) if self._has_detectors else 0)
        )

    def _detect(self, now_ms: int, trains: Iterable[Comer]) -> int:
        before_m, self._fronts_m = self._fronts_m, {}
        for train, at_mm, direction in trains:
            front_m = self._fronts_m[train] = train.front_m
            detectors, speed = self._lines.approaches[direction]
            for before_mm, line in zip(self._detectors_mm, detectors, strict=True):
                if before_m.get(train, front_m) < (at_mm - before_mm) / 1000 <= front_m:
                    kmh = min(math.ceil(KMH_PER_MPS * train.speed_mps), 2 ** len(speed) - 1)
                    low = line + sum(bit for place, bit in enumerate(speed) if kmh >> place & 1)
                    self._pulses.append((now_ms + _PULSE_MS, low))
        self._pulses = [pulse for pulse in self._pulses if pulse[0] > now_ms]
        high = self._quiet
        for _, low in self._pulses:
            high &= ~low
        return high
