"""The least running time over a line or through a network, from the plant's own forces.

The train runs at full traction. A limit holds until the rear clears it, and it brakes at its
service rate whatever the gradient. On a line it is a point mass at its front, as in TrainRuns.jl.
In a network it feels the mean gradient under it and follows the voltage, as in OSRD.
"""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from firmware_sim._plant import Forces
from railway import InputError
from railway._files import (
    JourneyTable,
    LayoutFile,
    SignallingTable,
    Timetable,
    import_line,
    import_modes,
    import_network,
    import_stock,
    load_layout,
)
from railway._stock import Stock
from railway._tables import checked
from railway._timetable import find_route, placed
from railway._track import ByTrack, Profile, Steps, Stretch
from railway._units import KMH_PER_MPS, milli

_STEP_MM = 1000
_GRADIENT_STEP_PERMILLE = 0.05


class _Conditions(NamedTuple):
    """What holds for a train, against the place of its front."""

    limits_kmh: Steps
    gradients_permille: Steps
    forces_at: Callable[[int], Forces]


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


def study_journey(
    network_file: Path, train_file: Path, stations: Sequence[str], dwell_s: float
) -> list[float]:
    """When a train that leaves the first of some stations at 0 s is at each of the others."""
    found, stock, modes = (
        import_network(network_file),
        import_stock(train_file),
        import_modes(train_file),
    )
    tables = checked(LayoutFile, {"network": found.table}, network_file)
    layout = load_layout(tables, SignallingTable(), network_file)
    table, length_mm = (
        checked(JourneyTable, {"calls": [*stations]}, "", "--call"),
        milli(stock.length_m),
    )
    start, _, (trip, *later) = Timetable(table, layout, "", "--call").journey(length_mm)
    if later or len(trip.stops) < 2 or (route := find_route(start, trip, 0)) is None:
        raise InputError("", "--call", "needs two stations or more, with no turning back")
    wires = ByTrack((Stretch(*each[:3]), each.name) for each in found.voltages)
    in_modes = [(*met[:2], Forces(modes[met[3]])) for met in route.meets(wires) if met[3] in modes]
    own = Forces(stock)
    conditions = _Conditions(
        route.limits_kmh.lowest_under(length_mm),
        route.path.gradients_permille.lowest_mean_under(length_mm, _GRADIENT_STEP_PERMILLE),
        lambda at_mm: next(
            (f for low_mm, high_mm, f in in_modes if low_mm <= at_mm < high_mm), own
        ),
    )
    marks_mm = pairwise(stop.at_mm for stop in placed(trip, route).stops)
    try:
        runs_s = [_run_s(conditions, stock, *ends_mm) for ends_mm in marks_mm]
    except StallError as stall:
        cause = f"the train stalls at {route.words(stall.args[0])}"
        raise InputError(train_file, "", cause) from None
    return [at_s - dwell_s for at_s in accumulate(run_s + dwell_s for run_s in runs_s)]


def least_time_s(line: Profile, stock: Stock) -> float:
    """From rest at the line's start to rest at its end."""
    limits, forces = line.limits_kmh.lowest_under(milli(stock.length_m)), Forces(stock)
    return _run_s(
        _Conditions(limits, line.gradients_permille, lambda _: forces), stock, 0, line.length_mm
    )


def _run_s(conditions: _Conditions, stock: Stock, from_mm: int, to_mm: int) -> float:
    limits, gradients, forces_at = conditions
    step_mm = max(min(_STEP_MM, (to_mm - from_mm) // 100), 1)
    marks = {*range(from_mm, to_mm, step_mm), (from_mm + to_mm) / 2}
    marks.update(limits.starts_mm, gradients.starts_mm)
    places_mm = [*sorted(mark for mark in marks if from_mm <= mark < to_mm), to_mm]
    steps = [(int(start), (end - start) / 1000) for start, end in pairwise(places_mm)]

    # Backward: the highest speed at the end of each step from which all ahead can be met.
    highest_mps = []
    speed_mps = 0.0
    for start_mm, step_m in reversed(steps):
        limit_mps = min(limits.at(start_mm), stock.max_kmh) / KMH_PER_MPS
        highest_mps.append(min(speed_mps, limit_mps))
        speed_mps = min(_after(highest_mps[-1], stock.service_brake_mps2, step_m), limit_mps)

    time_s = speed_mps = 0.0
    for (start_mm, step_m), most_mps in zip(steps, reversed(highest_mps), strict=True):
        permille, forces = gradients.at(start_mm), forces_at(start_mm)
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
