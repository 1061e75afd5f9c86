"""The lasting speed limit that binds a train: the line's, its track's and its own."""

import numpy as np

from hil._monitor.findings import Flags, Floats
from hil._recording import Block
from hil._scenario import Scenario
from railway._track import Direction, Route, Stretch

OVERSPEED_KMH = 5.0


class Limits:
    """A limit binds while any part of the train is under it."""

    def __init__(self, scenario: Scenario) -> None:
        self._own_kmh = np.array([train.stock.max_kmh for train in scenario.trains])
        self._line = {}
        for direction in Direction:
            limits = scenario.layout.path(direction).limits_kmh
            starts_m = np.array(limits.starts_mm[1:]) / 1000
            self._line[direction] = starts_m, np.array(limits.values, float)

    def kmh(self, block: Block, ways: list[Route], front_m: Floats, rear_m: Floats) -> Floats:
        """The lowest limit on each train in each cycle of a block."""
        limit_kmh = np.tile(self._own_kmh[block["train"][0]], (len(block), 1))
        for direction in {way.direction for way in ways}:
            lowest_kmh = np.minimum(limit_kmh, self._of_the_line(direction, front_m, rear_m))
            limit_kmh = np.where(block["direction"] == direction.value, lowest_kmh, limit_kmh)
        for column, way in enumerate(ways):
            own_kmh, ends_m = limit_kmh[:, column], (rear_m[:, column], front_m[:, column])
            for stretch, kmh in way.network.limits:
                np.minimum(own_kmh, kmh, out=own_kmh, where=is_on(way, stretch, *ends_m))
        return limit_kmh

    def _of_the_line(self, direction: Direction, front_m: Floats, rear_m: Floats) -> Floats:
        starts_m, line_kmh = self._line[direction]
        first = np.searchsorted(starts_m, rear_m, side="right")
        last = np.searchsorted(starts_m, front_m, side="right")
        limit_kmh: Floats = line_kmh[last]
        for step in range(int((last - first).max())):
            limit_kmh = np.minimum(limit_kmh, line_kmh[np.minimum(first + step, last)])
        return limit_kmh


def is_on(way: Route, stretch: Stretch, rear_m: Floats, front_m: Floats) -> Flags:
    """Whether any part of a train is in a stretch."""
    found = np.zeros(front_m.shape, bool)
    for from_mm, to_mm in way.extents(stretch):
        found |= (front_m >= from_mm / 1000) & (rear_m < to_mm / 1000)
    return found
