"""Trains that come in by an end of a line, or at speed."""

import math
from dataclasses import replace
from pathlib import Path

from hil._scenario.model import Train
from hil._scenario.schema import ScenarioFile
from railway import InputError
from railway._timetable import START_DOUBT_MM, find_route, placed
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, milli

#: A line that a train enters by an end gets this much more track there, as often as it needs.
_RUN_IN_M = 1000

#: A train that comes in at speed must be able to slow with this share of its brake, after this
#: time beyond its brake's delays. Its first stop limit leaves it this much longer.
_BRAKE_SHARE = 0.7
_REACTION_S = 6.0
_SPARE_S = 6.0


def with_a_run_in(source: ScenarioFile, end: int) -> ScenarioFile:
    """With more track outside the line's start, for 0, or its end, for 1."""
    assert source.line
    key = ("before_start_m", "beyond_end_m")[end]
    line = source.line.model_copy(update={key: getattr(source.line, key) + _RUN_IN_M})
    return source.model_copy(update={"line": line})


def at_speed(train: Train, file: Path, key: str) -> Train:
    """With the stop limit that it needs, on the way that its timetable gives."""
    stock, speed_mps = train.stock, train.table.start_kmh / KMH_PER_MPS
    route, front_mm = (
        find_route(train.start, train.trips[0], 0),
        train.start_mm + 2 * START_DOUBT_MM,
    )
    assert route
    stops, rear_mm = placed(train.trips[0], route).stops, train.start_mm - milli(stock.length_m)
    unbraked_s = _REACTION_S + stock.brake_delay_s + stock.brake_buildup_s

    def needs_mm(down_to_mps: float) -> int:
        run_mm = milli(
            speed_mps * unbraked_s + speed_mps**2 / (_BRAKE_SHARE * stock.weaker_brake_mps2)
        )
        permille = min(route.path.gradients_permille.between(rear_mm, front_mm + run_mm))
        fall_mps2 = max(-GRAVITY_MPS2 * permille / 1000, 0)
        peak_mps, rate_mps2 = (
            speed_mps + fall_mps2 * unbraked_s,
            stock.weaker_brake_mps2 - fall_mps2,
        )
        return milli(
            peak_mps * unbraked_s + (peak_mps**2 - down_to_mps**2) / (2 * _BRAKE_SHARE * rate_mps2)
        )

    end_mm = stops[0].at_mm if stops else route.to_mm
    targets = [
        (end_mm, 0.0),
        *route.limits_kmh.clipped(rear_mm - START_DOUBT_MM, end_mm),
        (rear_mm, stock.max_kmh),
    ]
    for at_mm, kmh in targets:
        if kmh < train.table.start_kmh and at_mm < front_mm + needs_mm(kmh / KMH_PER_MPS):
            what = f"keep to {kmh:g} km/h from" if kmh else "stop by"
            cause = f"is too fast for the train to {what} {route.words(max(at_mm, train.start_mm))}"
            raise InputError(file, f"{key}.start_kmh", cause)
    limit_mm = min(front_mm + needs_mm(0) + math.ceil(1000 * speed_mps * _SPARE_S), end_mm)
    return replace(train, start=route.part(route.from_mm, limit_mm), entry_limit_mm=limit_mm)
