"""Predicts when each route ahead of a train will clear. It is advice, and grants nothing."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, pairwise

from hal.radio import TRIPS, Forecast, Mark, Prediction, Service
from railway._stock import ROLLBACK_MM
from wayside._dispatching import goes_first
from wayside._state import State
from wayside._train import Train
from wayside.interlocking._plan import Kind, Lock, Plan

_FORECAST_LIFE_MS = 15_000
_MOST_MARKS = 12

#: Routes are predicted this far ahead, and no further than this beyond the next station.
_HORIZON_MM = 40_000_000
_BEYOND_THE_STATION_MM = 3_000_000

#: Under moving block a stop limit has no steps. It is predicted at places this far apart, and
#: to within this behind a train that stands.
_GRID_MM = 200_000
_STAND_MM = 20_000

#: From the end of a dwell until the other cab is ready and has its first stop limit.
_CHANGING_ENDS_MS = 3000


class Predictor:
    """It goes by the trains' own forecasts, and by the order in which they will get each route."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._forecasts: dict[int, tuple[int, int, tuple[Mark, ...]]] = {}

    def answer(self, now_ms: int, train: Train, forecast: Forecast) -> Prediction | None:
        """Keep a train's forecast, and tell it of the routes ahead."""
        if forecast.trip != train.trip % TRIPS:
            return None
        self._forecasts[train.number] = (train.trip, now_ms, forecast.marks)
        station_mm = self._next_station_mm(train)
        to_mm = min(station_mm + _BEYOND_THE_STATION_MM, train.front_mm + _HORIZON_MM)
        clears_ms: dict[int, int] = {}
        for other in self._state.trains.values():
            trip, heard_ms, _ = self._forecasts.get(other.number, (-1, 0, ()))
            if other is not train and trip == other.trip and now_ms - heard_ms < _FORECAST_LIFE_MS:
                found = chain(self._at_gates(train, other), self._behind(train, other, to_mm))
                for at_mm, at_ms in found:
                    if train.held.stop_limit_mm <= at_mm < to_mm and at_ms > now_ms:
                        clears_ms[at_mm] = max(at_ms - now_ms, clears_ms.get(at_mm, 0))
        ahead, behind = self._neighbours(train)
        home_mm = self._home_mm(train, behind, station_mm)
        departure_mm = self._block_end_mm(train, self._block_end_mm(train, station_mm))
        steer_to_mm = station_mm if self._would_hold_up(train, behind, station_mm) else to_mm
        kinds = _service(ahead, station_mm), _service(behind, station_mm)
        marks = _telling(train, clears_ms)
        return Prediction(forecast.trip, *kinds, home_mm, departure_mm, steer_to_mm, marks)

    def _at_gates(self, train: Train, other: Train) -> Iterator[tuple[int, int]]:
        """Where another train needs a lock in another setting, and will have it first."""
        state, rear_mm = self._state, other.held.safe_rear_mm
        first = [
            (lock, 0)
            for lock in other.plan.held(rear_mm, other.plan.to_mm)
            if lock.from_mm < other.routed_to_mm or goes_first(other, train, lock.from_mm)
        ]
        if _turns_back_ahead(other, train):
            turned = other.plans[1]
            first += [(lock, 1) for lock in turned.held(turned.route.from_mm, turned.to_mm)]
        theirs = {(lock.resource, trip): lock for lock, trip in first}
        for lock in train.plan.locks:
            for trip in (0, 1) if lock.from_mm >= train.routed_to_mm else ():
                held = theirs.get((lock.resource, trip))
                if held and held.setting != lock.setting:
                    at_ms = self._clears_ms(other, held.to_mm, trip) + self._throw_ms(train, lock)
                    yield lock.from_mm - state.config.points_margin_mm, at_ms

    def _behind(self, train: Train, other: Train, to_mm: int) -> Iterator[tuple[int, int]]:
        """Along the track on which a train follows another, up to where their ways part."""
        state, margin_mm = self._state, self._state.config.margin_mm
        rear_mm, route = other.held.safe_rear_mm, train.held.route
        if other.held.route.direction is not route.direction:
            return
        theirs = {lock.resource for lock in other.plan.held(rear_mm, other.plan.to_mm)}
        for lock in train.plan.held(train.held.stop_limit_mm, to_mm):
            if lock.resource[0] is not Kind.SEGMENT or lock.resource not in theirs:
                continue
            if not goes_first(other, train, lock.from_mm):
                continue
            at_mm = max(lock.from_mm, rear_mm)
            while at_mm < min(lock.to_mm, to_mm, other.plan.stop_mm):
                if block := state.blocks.block_at(route, at_mm + ROLLBACK_MM):
                    limit_mm, cleared_mm = block.from_mm - ROLLBACK_MM, block.to_mm
                else:
                    limit_mm = cleared_mm = (at_mm // _GRID_MM + 1) * _GRID_MM
                yield limit_mm - margin_mm, self._clears_ms(other, cleared_mm, 0)
                at_mm = cleared_mm
            yield from self._behind_its_stop(train, other, lock)

    def _behind_its_stop(self, train: Train, other: Train, lock: Lock) -> Iterator[tuple[int, int]]:
        """Under moving block, a stop limit waits just behind a train that stands."""
        state, (_, heard_ms, marks) = self._state, self._forecasts[other.number]
        for arrives, leaves in pairwise(marks):
            rear_mm = (
                (arrives.at_mm - other.vehicle.length_mm - ROLLBACK_MM) // _STAND_MM * _STAND_MM
            )
            is_stop = arrives.at_mm == leaves.at_mm and lock.from_mm <= rear_mm < lock.to_mm
            if is_stop and not state.blocks.block_at(train.held.route, rear_mm):
                at_mm = max(rear_mm - state.config.margin_mm, train.held.stop_limit_mm)
                if rear_mm + _STAND_MM > train.held.stop_limit_mm + state.config.margin_mm:
                    yield at_mm, heard_ms + _passes_ms(marks, leaves.at_mm + _STAND_MM)

    def _clears_ms(self, train: Train, rear_mm: int, trip: int) -> int:
        """When a train's rear will be past a distance, on its present trip or on its next."""
        _, heard_ms, marks = self._forecasts[train.number]
        block = self._state.blocks.block_at(train.plans[trip].route, rear_mm - 1)
        rear_mm = block.to_mm if block else rear_mm + ROLLBACK_MM
        if not trip:
            return heard_ms + _passes_ms(marks, rear_mm + train.vehicle.length_mm)
        run_mm = rear_mm - (train.held.route.network.length_mm - train.plan.stop_mm)
        run_ms = _from_rest_ms(train, train.plans[1], max(run_mm, 0))
        throw_ms = max((self._throw_ms(train, lock, 1) for lock in train.plans[1].locks), default=0)
        return heard_ms + marks[-1].in_ms + _CHANGING_ENDS_MS + throw_ms + run_ms

    def _throw_ms(self, train: Train, lock: Lock, trip: int = 0) -> int:
        points = train.plans[trip].points_at(lock.from_mm)
        return train.held.route.network.points[points.resource[1]].throw_ms if points else 0

    def _next_station_mm(self, train: Train) -> int:
        line, direction = self._state.config.layout.line, train.held.route.direction
        places_mm = (station.stop_mm(direction, line.length_mm) for station in line.stations)
        # One at which it stands counts until it is about to leave.
        next_stop_mm = train.report.next_stop_mm if train.report else None
        ahead_mm = (
            mm for mm in places_mm if mm > train.front_mm + ROLLBACK_MM or mm == next_stop_mm
        )
        return min(ahead_mm, default=train.plan.stop_mm)

    def _neighbours(self, train: Train) -> tuple[Train | None, Train | None]:
        direction, front_mm = train.held.route.direction, train.front_mm
        same_way = [t for t in self._state.trains.values() if t.held.route.direction is direction]
        ahead = min((t for t in same_way if t.front_mm > front_mm), key=_front_mm, default=None)
        behind = max((t for t in same_way if t.front_mm < front_mm), key=_front_mm, default=None)
        return ahead, behind

    def _home_mm(self, train: Train, behind: Train | None, station_mm: int) -> int:
        """A train behind that takes another track needs only the points cleared."""
        theirs = behind.plan.route.passages if behind else []
        for passage in train.plan.route.passages:
            is_before = train.held.safe_rear_mm < passage.toe_mm < station_mm
            if is_before and any(
                each.points == passage.points and each != passage for each in theirs
            ):
                return passage.toe_mm + train.held.route.network.points[passage.points].fouling_mm
        return self._block_end_mm(train, station_mm)

    def _block_end_mm(self, train: Train, at_mm: int) -> int:
        block = self._state.blocks.block_at(train.held.route, at_mm)
        return block.to_mm if block else at_mm + train.vehicle.length_mm

    def _would_hold_up(self, train: Train, behind: Train | None, station_mm: int) -> bool:
        """A passing train that hangs back for the departure route keeps a stopping one out.

        So with one close behind, that is bound for another track, it draws up into the station.
        """
        if behind is None or not self._state.config.prediction_remedy:
            return False
        is_close = train.front_mm - behind.front_mm < 2 * behind.vehicle.reach_mm
        kinds = _service(train, station_mm), _service(behind, station_mm)
        parts = self._home_mm(train, behind, station_mm) < station_mm
        return is_close and parts and kinds == (Service.PASSES, Service.STOPS)


def _front_mm(train: Train) -> int:
    return train.front_mm


def _service(train: Train | None, station_mm: int) -> Service:
    if train is None:
        return Service.NO_TRAIN
    stops = any(call.at_mm == station_mm for call in train.plan.trip.stops)
    return Service.STOPS if stops else Service.PASSES


def _turns_back_ahead(other: Train, train: Train) -> bool:
    """Whether another train must have turned and left before this one can end its trip."""
    same_end = other.plan.route.segments[-1] == train.plan.route.segments[-1]
    return len(other.plans) > 1 and same_end and goes_first(other, train, 0)


def _passes_ms(marks: tuple[Mark, ...], at_mm: int) -> int:
    """Beyond its last mark, a train is taken to be gone by then."""
    beyond = bisect_left(marks, (at_mm + 1, 0))
    if beyond in (0, len(marks)):
        return marks[beyond - 1].in_ms if beyond else 0
    (from_mm, from_ms), (to_mm, to_ms) = marks[beyond - 1 : beyond + 1]
    return from_ms + (to_ms - from_ms) * (at_mm - from_mm) // (to_mm - from_mm)


def _from_rest_ms(train: Train, plan: Plan, run_mm: int) -> int:
    accel_mm_s2 = train.vehicle.accel_mm_s2
    top_mm_s = min([train.vehicle.top_mm_s, *(each.speed_mm_s for each in plan.restrictions)])
    rising_s = min(top_mm_s / accel_mm_s2, math.sqrt(2 * run_mm / accel_mm_s2))
    return round(1000 * (rising_s + (run_mm - accel_mm_s2 * rising_s**2 / 2) / top_mm_s))


def _telling(train: Train, clears_ms: dict[int, int]) -> tuple[Mark, ...]:
    """Those that say the most: each is later than the one before, by more than a fast run."""
    marks, gains_ms = [Mark(train.held.stop_limit_mm, 0)], {}
    for at_mm, in_ms in sorted(clears_ms.items()):
        run_ms = 1000 * (at_mm - marks[-1].at_mm) // train.vehicle.top_mm_s
        if (gain_ms := in_ms - marks[-1].in_ms - run_ms) > 0:
            marks.append(Mark(at_mm, in_ms))
            gains_ms[marks[-1]] = gain_ms
    return tuple(sorted(sorted(gains_ms, key=gains_ms.__getitem__)[-_MOST_MARKS:]))
