"""How far apart trains are, and their authorities: head to tail, head on, and where tracks foul."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil._monitor.findings import Floats
from railway._track import Route

Numbers = NDArray[np.intp]

#: Two trains that stay further apart than this in a block are not compared, unless neighbours.
_NEAR_M = 100.0


class Spans(NamedTuple):
    """From the line's start, by cycle and train."""

    low_m: Floats
    high_m: Floats


class Pairs:
    """Each entry is two trains, by their columns, and a stretch where only one of them fits."""

    def __init__(self, ways: list[Route], holdings: Spans) -> None:
        lows_m, highs_m = holdings.low_m.min(axis=0), holdings.high_m.max(axis=0)
        order = np.argsort(lows_m).tolist()
        beyond = np.searchsorted(lows_m[order], highs_m + _NEAR_M).tolist()
        entries = [
            (one, other, *ends_m)
            for place, one in enumerate(order)
            for other in order[place + 1 : max(beyond[one], place + 2)]
            for ends_m in shared_m(ways[one], ways[other])
        ]
        columns = np.array(entries, ndmin=2).reshape(-1, 4).T
        self.one: Numbers = columns[0].astype(np.intp)
        self.other: Numbers = columns[1].astype(np.intp)
        self._low_m, self._high_m = columns[2:]

    def gaps_m(self, spans: Spans) -> Floats:
        """By cycle and entry. Below zero, both are in the same part of the stretch."""
        low_m = np.maximum(spans.low_m[:, self.one], spans.low_m[:, self.other])
        high_m = np.minimum(spans.high_m[:, self.one], spans.high_m[:, self.other])
        gaps_m: Floats = np.maximum(low_m, self._low_m) - np.minimum(high_m, self._high_m)
        return gaps_m


@lru_cache(10_000)
def shared_m(one: Route, other: Route) -> list[tuple[float, float]]:
    """From the line's start, the stretches in which two routes share a track or foul."""
    foulings = one.network.foulings
    found = []
    for track, low_mm, high_mm in one.stretches(one.from_mm, one.to_mm):
        for theirs, from_mm, to_mm in other.stretches(other.from_mm, other.to_mm):
            both_mm = max(low_mm, from_mm), min(high_mm, to_mm)
            if both_mm[0] < both_mm[1]:
                beside_mm = [each[1:] for each in foulings if {track, theirs} == {*each.tracks}]
                for ends_mm in [both_mm] if track == theirs else beside_mm:
                    found.append((max(both_mm[0], ends_mm[0]), min(both_mm[1], ends_mm[1])))
    joined: list[tuple[int, int]] = []
    for low_mm, high_mm in sorted(ends_mm for ends_mm in found if ends_mm[0] < ends_mm[1]):
        if joined and low_mm <= joined[-1][1]:
            low_mm, high_mm = joined[-1][0], max(high_mm, joined.pop()[1])
        joined.append((low_mm, high_mm))
    return [(low_mm / 1000, high_mm / 1000) for low_mm, high_mm in joined]
