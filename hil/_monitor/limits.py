"""The lasting speed limit that binds a train: the line's, its track's and its own."""

import math

import numpy as np

from hil._monitor.findings import Flags, Floats
from railway._track import Route, Stretch

OVERSPEED_KMH = 5.0


def limits_kmh(way: Route, own_kmh: float, rear_m: Floats, front_m: Floats) -> Floats:
    """The lowest in each of some cycles. A limit binds while any part of the train is under it."""
    from_mm, to_mm = math.floor(1000 * rear_m.min()) - 1, math.ceil(1000 * front_m.max())
    steps = way.path.limits_kmh.clipped(from_mm, to_mm)
    spans_mm = zip(steps.starts_mm, (*steps.starts_mm[1:], to_mm + 1), steps.values, strict=True)
    lowest_kmh = np.full(front_m.shape, min(own_kmh, max(steps.values)), float)
    for low_mm, high_mm, kmh in (*spans_mm, *way.track_limits):
        if low_mm <= to_mm and from_mm < high_mm:
            is_under = (front_m >= low_mm / 1000) & (rear_m < high_mm / 1000)
            np.minimum(lowest_kmh, kmh, out=lowest_kmh, where=is_under)
    return lowest_kmh


def is_on(way: Route, stretch: Stretch, rear_m: Floats, front_m: Floats) -> Flags:
    """Whether any part of a train is in a stretch."""
    found = np.zeros(front_m.shape, bool)
    for from_mm, to_mm in way.extents(stretch):
        found |= (front_m >= from_mm / 1000) & (rear_m < to_mm / 1000)
    return found
