"""Gives each unit one of the four shapes, and joins the units for the least time."""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from railway._gravity.brief import Brief, Constraint, NoDesignError
from railway._gravity.coasting import Floats, step
from railway._gravity.line import BRAKE_MPS2, LIFT_MPS, LIFT_RADIANS, Car
from railway._units import KMH_PER_MPS

STEEPEST_DOWN_DEGREES = 8

#: The vehicle is driven over at least this much at the start.
START_M = 5.0

_DEGREES = np.arange(0.5, STEEPEST_DOWN_DEGREES + 0.01, 0.25)
_HEIGHTS = 40
_ABOVE_AN_OBSTACLE_M = (0, 2, 4)

#: A stretch is also tried as several units, each with its own lift, from about this length on.
_LEAST_UNIT_M = 200
_MOST_UNIT_M = 900

_STEPS_PER_PIECE = 24
_SPARE_MPS = 0.03


class Unit(NamedTuple):
    """`corners` are positions with their heights, after that of the unit's start."""

    shape: str
    from_m: float
    corners: tuple[tuple[float, float], ...]


class _Way(NamedTuple):
    """Some units from the start on, and how the vehicle leaves the last."""

    time_s: float
    height_m: float
    speed_mps: float
    slowest_mps: float
    units: tuple[Unit, ...]


def choose_units(brief: Brief) -> tuple[Unit, ...]:
    """The quickest in calm air with a full car, of those that an empty one gets through."""
    ways = [_Way(0, brief.start_height_m, 0, 0, ())]
    for stretch in brief.stretches():
        size_m, found = stretch.to_m - stretch.from_m, []
        fewest = math.ceil(size_m / _MOST_UNIT_M)
        most = max(fewest, int(size_m // _LEAST_UNIT_M))
        for count in sorted({round(n) for n in np.linspace(fewest, most, 6)}):
            joined = ways
            for from_m, to_m in pairwise(
                np.linspace(stretch.from_m, stretch.to_m, count + 1).tolist()
            ):
                unit = stretch._replace(from_m=from_m, to_m=to_m)
                joined = _unbeaten(
                    way for before in joined for way in _through(brief, unit, before)
                )
            found += joined
        if not found:
            raise NoDesignError(_why_not(brief, stretch, ways))
        ways = _unbeaten(iter(found))
    return min(ways).units


def _unbeaten(ways: Iterator[_Way]) -> list[_Way]:
    """The quickest for each height and each whole m/s at the end."""
    return list({(w.height_m, int(w.speed_mps)): w for w in sorted(ways, reverse=True)}.values())


def _end_heights_m(brief: Brief, at_m: float) -> list[float]:
    _, _, floor_m, ceiling_m, _ = brief.over(at_m, at_m)
    wanted_m = [floor_m + above_m for above_m in (_ABOVE_AN_OBSTACLE_M if floor_m else (0,))]
    heights_m = [brief.end_height_m] if at_m == brief.length_m else wanted_m
    return [height_m for height_m in heights_m if floor_m <= height_m <= ceiling_m]


def _shapes(unit: Constraint, start_m: float, end_m: float) -> Iterator[tuple[str, list[float]]]:
    """Each is four pieces: a lift's rise, a fall and its angle, level track, and a last rise."""
    if end_m >= start_m:
        yield "up", [end_m - start_m, 0, 1, 0]
        yield "up", [0, 0, 1, end_m - start_m]
    if end_m < start_m:
        yield from (("down", [0, start_m - end_m, degrees, 0]) for degrees in _DEGREES)
    peaks_m = np.linspace(max(start_m, end_m), unit.ceiling_m, _HEIGHTS + 1)[1:]
    for peak_m, degrees in product(np.unique(peaks_m.round(2)), _DEGREES):
        if peak_m > max(start_m, end_m):
            yield "up-down", [peak_m - start_m, peak_m - end_m, degrees, 0]
    dips_m = np.linspace(unit.floor_m, min(start_m, end_m), _HEIGHTS // 4, endpoint=False)
    for dip_m, degrees in product(np.unique(dips_m.round(2)), _DEGREES):
        if dip_m < min(start_m, end_m):
            yield "down-up", [0, start_m - dip_m, degrees, end_m - dip_m]


def _through(brief: Brief, unit: Constraint, before: _Way) -> Iterator[_Way]:
    for end_m in _end_heights_m(brief, unit.to_m):
        names, rows = zip(*_shapes(unit, before.height_m, end_m), strict=True)
        first_m, fall_m, degrees, last_m = np.array(rows, float).T
        lift_m, down_m = 1 / math.tan(LIFT_RADIANS), fall_m / np.tan(np.radians(degrees))
        level_m = unit.to_m - unit.from_m - (first_m + last_m) * lift_m - down_m
        runs_m = [first_m * lift_m, down_m, np.maximum(level_m, 0), last_m * lift_m]
        angles = [LIFT_RADIANS, -np.radians(degrees), 0.0, LIFT_RADIANS]
        time_s, speed_mps, _, top_mps = _ride(
            brief, unit, brief.full, before.speed_mps, runs_m, angles
        )
        worst = brief.cases["head wind, empty"]
        _, slowest_mps, least_mps, _ = _ride(brief, unit, worst, before.slowest_mps, runs_m, angles)
        fits = (level_m >= 0) & (top_mps <= unit.most_mps - _SPARE_MPS)
        fits &= least_mps >= brief.least_mps + _SPARE_MPS
        for speed in np.unique(speed_mps[fits].astype(int)):
            best = int(np.argmin(np.where(fits & (speed_mps.astype(int) == speed), time_s, np.inf)))
            places_m = unit.from_m + np.cumsum([run_m[best] for run_m in runs_m])
            heights_m = before.height_m + np.cumsum([first_m[best], -fall_m[best], 0, last_m[best]])
            corners = tuple(
                zip(places_m.round(3).tolist(), heights_m.round(3).tolist(), strict=True)
            )
            yield _Way(
                before.time_s + time_s[best],
                end_m,
                speed_mps[best],
                slowest_mps[best],
                (*before.units, Unit(names[best], unit.from_m, corners)),
            )


def _ride(
    brief: Brief,
    unit: Constraint,
    car: Car,
    entry_mps: float,
    runs_m: list[Floats],
    angles: list[Floats | float],
) -> tuple[Floats, Floats, Floats, Floats]:
    """The time, the speed at the end, and the least and the most speed where it coasts."""
    at_m, speed_mps = np.full_like(runs_m[0], unit.from_m), np.full_like(runs_m[0], entry_mps)
    time_s, least_mps, top_mps = (
        np.zeros_like(at_m),
        np.full_like(at_m, np.inf),
        np.zeros_like(at_m),
    )
    exit_mps = 0 if unit.to_m == brief.length_m else brief.over(unit.to_m, unit.to_m).most_mps
    exit_mps = exit_mps - 2 * _SPARE_MPS if exit_mps < unit.most_mps else np.inf
    for run_m, radians in zip(runs_m, angles, strict=True):
        is_lift = np.greater(radians, 0)
        for _ in range(_STEPS_PER_PIECE if run_m.any() else 0):
            at_m = at_m + run_m / _STEPS_PER_PIECE
            left_m = np.maximum(unit.to_m - at_m, 0)
            most_mps = np.sqrt(max(exit_mps, 0) ** 2 + 2 * BRAKE_MPS2 * left_m)
            is_driven = is_lift | (at_m - run_m / _STEPS_PER_PIECE < START_M) & (run_m > 0)
            speed_mps, taken_s = step(
                car, speed_mps, run_m / _STEPS_PER_PIECE, radians, is_driven, most_mps
            )
            time_s, top_mps = time_s + taken_s, np.maximum(top_mps, speed_mps)
            coasts = ~is_driven & (run_m > 0) & (most_mps > LIFT_MPS)
            least_mps = np.where(coasts, np.minimum(least_mps, speed_mps), least_mps)
    return time_s, speed_mps, least_mps, top_mps


def _why_not(brief: Brief, stretch: Constraint, ways: list[_Way]) -> str:
    where = f"from {stretch.from_m:g} m to {stretch.to_m:g} m"
    ends_m = _end_heights_m(brief, stretch.to_m)
    if not ends_m or stretch.floor_m > stretch.ceiling_m:
        return f"{where}, the track would have to be both above and below one height"
    size_m, rise_m = stretch.to_m - stretch.from_m, min(ends_m) - max(way.height_m for way in ways)
    fall_m = min(way.height_m for way in ways) - max(ends_m)
    if rise_m > size_m * math.tan(LIFT_RADIANS):
        return f"{where}, the track must rise {rise_m:g} m, which is more than a lift at 14° does"
    if fall_m > size_m * math.tan(math.radians(STEEPEST_DOWN_DEGREES)):
        return f"{where}, the track must fall {fall_m:g} m, which is steeper than 8°"
    return (
        f"{where}, no shape under {stretch.ceiling_m:g} m keeps a full car below "
        f"{KMH_PER_MPS * stretch.most_mps:.4g} km/h and an empty one in a head wind above "
        f"{KMH_PER_MPS * brief.least_mps:.4g} km/h"
    )
