"""From the chosen units to a railway: its profile, its lifts and brakes, and the checks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from railway._gravity.brief import Brief
from railway._gravity.coasting import Floats, step
from railway._gravity.line import BRAKE_MPS2, LIFT_MPS, LIFT_RADIANS, Car, GravityLine, Section
from railway._gravity.units import START_M, Unit, choose_units
from railway._units import KMH_PER_MPS

_STEP_M = 0.5
_UNIT_STEP_M = 1.0

#: A section that holds has this much track to spare.
_SPARE_M = 3.0


class Ride(NamedTuple):
    """A vehicle's speed and time at each position. It `brakes` on the way to some of them."""

    at_m: Floats
    speed_mps: Floats
    time_s: Floats
    brakes: Floats


class Design(NamedTuple):
    """`rides` has the brief's cases."""

    units: tuple[Unit, ...]
    gravity: GravityLine
    rides: dict[str, Ride]


def design_line(brief: Brief) -> Design:
    """Raises `NoDesignError` if nothing meets the brief."""
    units = choose_units(brief)
    corners = dict([(0.0, brief.start_height_m), *(c for unit in units for c in unit.corners)])
    profile = tuple(corners.items())
    rises = (Section(a[0], b[0], True, False) for a, b in pairwise(profile) if b[1] > a[1])
    lifts = _merged([Section(0, min(START_M, brief.length_m / 2), True, False), *rises])
    rides = [ride(brief, profile, lifts, car) for car in brief.cases.values()]
    sections = _with_brakes(brief, profile, lifts, rides)
    final = {name: ride(brief, profile, sections, car) for name, car in brief.cases.items()}
    return Design(units, GravityLine(profile, tuple(sections), brief.full), final)


def ride(
    brief: Brief,
    profile: Sequence[tuple[float, float]],
    sections: Sequence[Section],
    car: Car,
    from_m: float = 0.0,
    speed_mps: float = 0.0,
) -> Ride:
    """With brakes wherever the limits and the final stop need them."""
    places_m, heights_m = np.array(profile).T
    at_m = np.union1d(np.arange(from_m, brief.length_m, _STEP_M), places_m[places_m >= from_m])
    radians = np.arctan(np.diff(np.interp(at_m, places_m, heights_m)) / np.diff(at_m))
    most_mps = np.sqrt(2 * BRAKE_MPS2 * (brief.length_m - at_m))
    for start_m, end_m, _, _, limit_mps in brief.constraints:
        toward_mps = np.sqrt(limit_mps**2 + 2 * BRAKE_MPS2 * np.maximum(start_m - at_m, 0))
        most_mps = np.where(at_m <= end_m, np.minimum(most_mps, toward_mps), most_mps)
    driven = [each for each in sections if each.is_lift or each.holds]
    speeds_mps, times_s = [speed_mps], [0.0]
    for (start_m, end_m), angle, cap_mps in zip(pairwise(at_m), radians, most_mps[1:], strict=True):
        is_driven = any(each.from_m <= start_m < each.to_m for each in driven)
        reached_mps, taken_s = step(car, speeds_mps[-1], end_m - start_m, angle, is_driven, cap_mps)
        speeds_mps.append(float(reached_mps))
        times_s.append(times_s[-1] + float(taken_s))
    return Ride(
        at_m, np.array(speeds_mps), np.array(times_s), at_m[np.array(speeds_mps) >= most_mps]
    )


def unit_ride(car: Car, rise_m: float, fall_m: float, degrees: float, least_mps: float) -> Ride:
    """One unit from the lift's speed: up, down, and then level until the vehicle is too slow."""
    pieces = [
        (rise_m / math.tan(LIFT_RADIANS), LIFT_RADIANS),
        (fall_m / math.tan(math.radians(degrees)), -math.radians(degrees)),
    ]
    rows = [(0.0, LIFT_MPS, 0.0)]

    def run_on(run_m: float, radians: float) -> None:
        at_m, speed_mps, time_s = rows[-1]
        reached_mps, taken_s = step(car, speed_mps, run_m, radians, radians > 0)
        rows.append((at_m + run_m, float(reached_mps), time_s + float(taken_s)))

    for run_m, radians in pieces:
        for _ in range(steps := math.ceil(run_m / _UNIT_STEP_M)):
            run_on(run_m / steps, radians)
    while rows[-1][1] > least_mps:
        run_on(_UNIT_STEP_M, 0)
    at_m, speed_mps, time_s = np.array(rows).T
    return Ride(at_m, speed_mps, time_s, np.array([]))


def _with_brakes(
    brief: Brief, profile: Sequence[tuple[float, float]], lifts: list[Section], rides: list[Ride]
) -> list[Section]:
    """Brakes go wherever any case needs one, with one before the terminus for a vehicle to wait."""
    needed = (
        Section(max(at_m - _SPARE_M, 0), at_m, False, False)
        for each in rides
        for at_m in each.brakes.tolist()
    )
    *trims, last = _merged(needed)
    start_m = max(
        min(last.from_m, brief.length_m - brief.vehicle_length_m - _SPARE_M), lifts[0].to_m
    )
    terminus = Section(round(start_m, 1), brief.length_m, False, True, 0)
    waiting = Section(round(start_m - _stopping_m(rides, start_m), 1), terminus.from_m, False, True)
    ends = (
        [waiting, terminus]
        if waiting.from_m > max(s.to_m for s in (*lifts, *trims))
        else [terminus]
    )
    brakes = [
        replace(
            each, kmh=round(KMH_PER_MPS * brief.over(each.to_m, each.to_m + _STEP_M).most_mps, 1)
        )
        for each in trims
        if each.to_m < terminus.from_m
    ]
    lifts = [
        replace(each, holds=each.to_m <= terminus.from_m and _catches(each, rides))
        for each in lifts
    ]
    return sorted([*lifts, *brakes, *ends], key=lambda each: (each is terminus, each.to_m))


def _stopping_m(rides: list[Ride], at_m: float) -> float:
    top_mps = max(each.speed_mps[abs(each.at_m - at_m) < 50].max() for each in rides)
    return float(top_mps**2 / (2 * BRAKE_MPS2) + _SPARE_M)


def _catches(lift: Section, rides: list[Ride]) -> bool:
    """Whether every vehicle is down to the lift's own speed, with room to stop, before its top."""
    before_top_m = max(lift.to_m - _SPARE_M, lift.from_m)
    return all(
        np.interp(before_top_m, each.at_m, each.speed_mps) <= LIFT_MPS
        or math.isclose(lift.from_m, 0)
        for each in rides
    )


def _merged(sections: Iterable[Section]) -> list[Section]:
    found: list[Section] = []
    for each in sorted(sections, key=lambda each: each.from_m):
        if found and each.from_m <= found[-1].to_m:
            each = replace(found[-1], to_m=max(each.to_m, found.pop().to_m))
        found.append(each)
    return found
