"""The least running time over a line, from the plant's own forces.

The train is a point mass at its front, at full traction. A limit holds until the rear clears it.
It brakes at its service rate whatever the gradient, and calls at no station on the way.
"""

import math
from itertools import pairwise
from pathlib import Path

from firmware_sim._plant import Forces
from railway import InputError
from railway._files import import_line, import_stock
from railway._stock import Stock
from railway._track import Profile
from railway._units import KMH_PER_MPS, milli

_STEP_MM = 1000


class StallError(Exception):
    """The train comes to a stand on a gradient, at the distance in its argument."""


def study_runtime(line_file: Path, train_file: Path) -> float:
    """The least time, in seconds, for the train in one file over the line in another."""
    line = import_line(line_file)
    try:
        return least_time_s(line, import_stock(train_file))
    except StallError as stall:
        place_m = line.chainage.position_m(stall.args[0])
        cause = f"the train stalls at {place_m:.0f} m on {line_file}"
        raise InputError(train_file, "tractive_effort", cause) from None


def least_time_s(line: Profile, stock: Stock) -> float:
    """From rest at the line's start to rest at its end."""
    limits = line.limits_kmh.lowest_under(milli(stock.length_m))
    step_mm = max(min(_STEP_MM, line.length_mm // 100), 1)
    marks = {*range(0, line.length_mm, step_mm), *limits.starts_mm, line.length_mm / 2}
    marks.update(line.gradients_permille.starts_mm)
    places_mm = [*sorted(mark for mark in marks if mark < line.length_mm), line.length_mm]
    steps = [(int(start), (end - start) / 1000) for start, end in pairwise(places_mm)]

    # Backward: the highest speed at the end of each step from which all ahead can be met.
    highest_mps = []
    speed_mps = 0.0
    for start_mm, step_m in reversed(steps):
        limit_mps = min(limits.at(start_mm), stock.max_kmh) / KMH_PER_MPS
        highest_mps.append(min(speed_mps, limit_mps))
        speed_mps = min(_after(highest_mps[-1], stock.service_brake_mps2, step_m), limit_mps)

    forces = Forces(stock)
    time_s = speed_mps = 0.0
    for (start_mm, step_m), most_mps in zip(steps, reversed(highest_mps), strict=True):
        permille = line.gradients_permille.at(start_mm)
        midway_mps = _after(speed_mps, forces.acceleration(speed_mps, permille), step_m / 2)
        reached_mps = _after(speed_mps, forces.acceleration(midway_mps, permille), step_m)
        if reached_mps == 0:
            raise StallError(start_mm)
        reached_mps = min(reached_mps, most_mps)
        time_s += 2 * step_m / (speed_mps + reached_mps)
        speed_mps = reached_mps
    return time_s


def _after(speed_mps: float, accel_mps2: float, distance_m: float) -> float:
    return math.sqrt(max(speed_mps**2 + 2 * accel_mps2 * distance_m, 0))
