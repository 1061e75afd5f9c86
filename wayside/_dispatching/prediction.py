"""Predicts when each route ahead of a train will clear. It is advice, and grants nothing."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import chain, pairwise
from typing import NamedTuple

from hal.radio import TRIPS, Forecast, Mark, Prediction
from hal.radio import Service as Stopping
from railway._stock import ROLLBACK_MM
from wayside._config import WaysideConfig
from wayside._dispatching.route_setting import goes_first
from wayside._dispatching.services import Service
from wayside._orders import Vehicle
from wayside.interlocking._plan import Kind, Lock, Plan
from wayside.separation._blocks import Blocks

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


#: Marks on two tracks that lie this close are those of one station.
_SAME_STATION_MM = 1_000


class _Neighbour(NamedTuple):
    """A train that runs the same way, and what turns its distances into another's."""

    service: Service
    shift_mm: int


class Predictor:
    """It goes by the trains' own forecasts, and by the order in which they will get each route."""

    def __init__(
        self, config: WaysideConfig, services: Mapping[int, Service], blocks: Blocks
    ) -> None:
        self._config, self._services, self._blocks = config, services, blocks
        self._forecasts: dict[int, tuple[int, int, tuple[Mark, ...]]] = {}

    def answer(self, now_ms: int, own: Service, forecast: Forecast) -> Prediction | None:
        """Keep a train's forecast, and tell it of the routes ahead."""
        train, limit_mm = own.train, own.route.held.stop_limit_mm
        if forecast.trip != train.trip % TRIPS:
            return None
        self._forecasts[train.number] = (train.trip, now_ms, forecast.marks)
        station_mm = self._next_station_mm(own)
        to_mm = min(station_mm + _BEYOND_THE_STATION_MM, train.front_mm + _HORIZON_MM)
        clears_ms: dict[int, int] = {}
        for other in self._services.values():
            trip, heard_ms, _ = self._forecasts.get(other.number, (-1, 0, ()))
            if (
                other is not own
                and trip == other.train.trip
                and now_ms - heard_ms < _FORECAST_LIFE_MS
            ):
                for at_mm, at_ms in chain(
                    self._at_gates(own, other, to_mm), self._behind(own, other, to_mm)
                ):
                    if limit_mm <= at_mm < to_mm and at_ms > now_ms:
                        clears_ms[at_mm] = max(at_ms - now_ms, clears_ms.get(at_mm, 0))
        ahead, behind = self._neighbours(own)
        home_mm = self._home_mm(own, behind, station_mm)
        departure_mm = self._block_end_mm(own, self._block_end_mm(own, station_mm))
        steer_to_mm = station_mm if self._would_hold_up(own, behind, station_mm) else to_mm
        kinds = _stopping(ahead, station_mm), _stopping(behind, station_mm)
        marks = _telling(limit_mm, train.vehicle, clears_ms)
        return Prediction(forecast.trip, *kinds, home_mm, departure_mm, steer_to_mm, marks)

    def _at_gates(self, own: Service, other: Service, to_mm: int) -> Iterator[tuple[int, int]]:
        """Where another train needs a lock in another setting, and will have it first."""
        margin_mm = self._config.points_margin_mm
        trips = range(1 + _turns_back_ahead(other, own))
        for lock in own.route.plan.held(own.route.routed_to_mm, to_mm + margin_mm):
            for trip in trips if lock.from_mm >= own.route.routed_to_mm else ():
                theirs = _next_lock(other, trip, lock)
                if (
                    theirs
                    and theirs.setting != lock.setting
                    and (trip or _is_first(other, theirs, own, lock))
                ):
                    at_ms = self._clears_ms(other, theirs.to_mm, trip) + _throw_ms(
                        own.route.plan, lock
                    )
                    yield lock.from_mm - margin_mm, at_ms

    def _behind(self, own: Service, other: Service, to_mm: int) -> Iterator[tuple[int, int]]:
        """Along the track on which a train follows another, up to where their ways part."""
        plan, margin_mm = own.route.plan, self._config.margin_mm
        for lock in plan.held(own.route.held.stop_limit_mm, to_mm):
            theirs = _next_lock(other, 0, lock) if lock.resource[0] is Kind.SECTION else None
            if theirs is None or theirs.setting != lock.setting:
                continue
            shift_mm = lock.to_mm - theirs.to_mm
            if not goes_first(other, own, lock.from_mm - shift_mm, shift_mm):
                continue
            at_mm = max(lock.from_mm, other.rear_mm + shift_mm)
            while at_mm < min(lock.to_mm, to_mm, other.route.plan.stop_mm + shift_mm):
                if block := self._blocks.block_at(plan.route, at_mm + ROLLBACK_MM):
                    limit_mm, cleared_mm = block.from_mm - ROLLBACK_MM, block.to_mm
                else:
                    limit_mm = cleared_mm = (at_mm // _GRID_MM + 1) * _GRID_MM
                yield limit_mm - margin_mm, self._clears_ms(other, cleared_mm - shift_mm, 0)
                at_mm = cleared_mm
            yield from self._behind_its_stop(own, _Neighbour(other, shift_mm), lock)

    def _behind_its_stop(
        self, own: Service, ahead: _Neighbour, lock: Lock
    ) -> Iterator[tuple[int, int]]:
        """Under moving block, a stop limit waits just behind a train that stands."""
        held, margin_mm, (other, shift_mm) = own.route.held, self._config.margin_mm, ahead
        _, heard_ms, marks = self._forecasts[other.number]
        for arrives, leaves in pairwise(marks):
            rear_mm = arrives.at_mm + shift_mm - other.train.vehicle.length_mm - ROLLBACK_MM
            rear_mm -= rear_mm % _STAND_MM
            is_stop = arrives.at_mm == leaves.at_mm and lock.from_mm <= rear_mm < lock.to_mm
            is_ahead = rear_mm + _STAND_MM > held.stop_limit_mm + margin_mm
            if is_stop and is_ahead and not self._blocks.block_at(held.route, rear_mm):
                at_mm = max(rear_mm - margin_mm, held.stop_limit_mm)
                yield at_mm, heard_ms + _passes_ms(marks, leaves.at_mm + _STAND_MM)

    def _clears_ms(self, service: Service, rear_mm: int, trip: int) -> int:
        """When a train's rear will be past a distance, on its present trip or on its next."""
        _, heard_ms, marks = self._forecasts[service.number]
        plan, vehicle = service.plans[trip], service.train.vehicle
        block = self._blocks.block_at(plan.route, rear_mm - 1)
        rear_mm = block.to_mm if block else rear_mm + ROLLBACK_MM
        if not trip:
            return heard_ms + _passes_ms(marks, rear_mm + vehicle.length_mm)
        run_mm = rear_mm - (plan.route.network.mirror_mm - service.route.plan.stop_mm)
        run_ms = _from_rest_ms(vehicle, plan, max(run_mm, 0))
        throw_ms = max((_throw_ms(plan, lock) for lock in plan.locks), default=0)
        return heard_ms + marks[-1].in_ms + _CHANGING_ENDS_MS + throw_ms + run_ms

    def _next_station_mm(self, own: Service) -> int:
        """One at which it stands counts until it is about to leave."""
        train, plan = own.train, own.route.plan
        places_mm = (at_mm for at_mm, _ in self._config.layout.stops_along(plan.route))
        next_stop_mm = train.report.next_stop_mm if train.report else None
        ahead_mm = (
            mm for mm in places_mm if mm > train.front_mm + ROLLBACK_MM or mm == next_stop_mm
        )
        return min(ahead_mm, default=plan.stop_mm)

    def _neighbours(self, own: Service) -> tuple[_Neighbour | None, _Neighbour | None]:
        route, front_mm = own.route.plan.route, own.train.front_mm
        same_way = [
            _Neighbour(other, shift_mm)
            for other in self._services.values()
            for shift_mm in [
                route.shift_from(other.route.plan.route, other.train.front_mm, front_mm)
            ]
            if shift_mm is not None
        ]
        ahead = min((n for n in same_way if _front_mm(n) > front_mm), key=_front_mm, default=None)
        behind = max((n for n in same_way if _front_mm(n) < front_mm), key=_front_mm, default=None)
        return ahead, behind

    def _home_mm(self, own: Service, behind: _Neighbour | None, station_mm: int) -> int:
        """A train behind that takes another track needs only the points cleared."""
        route = own.route.plan.route
        theirs = behind.service.route.plan.route.passages if behind else []
        for passage in route.passages:
            is_before = own.rear_mm < passage.toe_mm < station_mm
            if is_before and any(
                e.points == passage.points and e.lie != passage.lie for e in theirs
            ):
                return passage.toe_mm + route.network.points[passage.points].fouling_mm
        return self._block_end_mm(own, station_mm)

    def _block_end_mm(self, own: Service, at_mm: int) -> int:
        block = self._blocks.block_at(own.route.plan.route, at_mm)
        return block.to_mm if block else at_mm + own.train.vehicle.length_mm

    def _would_hold_up(self, own: Service, behind: _Neighbour | None, station_mm: int) -> bool:
        """A passing train that hangs back for the departure route keeps a stopping one out.

        So with one close behind, that is bound for another track, it draws up into the station.
        """
        if behind is None or not self._config.prediction_remedy:
            return False
        is_close = (
            own.train.front_mm - _front_mm(behind) < 2 * behind.service.train.vehicle.reach_mm
        )
        kinds = _stopping(_Neighbour(own, 0), station_mm), _stopping(behind, station_mm)
        parts = self._home_mm(own, behind, station_mm) < station_mm
        return is_close and parts and kinds == (Stopping.PASSES, Stopping.STOPS)


def _front_mm(neighbour: _Neighbour) -> int:
    return neighbour.service.train.front_mm + neighbour.shift_mm


def _stopping(neighbour: _Neighbour | None, station_mm: int) -> Stopping:
    if neighbour is None:
        return Stopping.NO_TRAIN
    marks_mm = (call.at_mm + neighbour.shift_mm for call in neighbour.service.route.plan.trip.stops)
    return (
        Stopping.STOPS
        if any(abs(mm - station_mm) < _SAME_STATION_MM for mm in marks_mm)
        else Stopping.PASSES
    )


def _next_lock(service: Service, trip: int, like: Lock) -> Lock | None:
    """A train's next lock on the resource of another, on one of its trips."""
    locks = service.plans[trip].by_resource.get(like.resource, ())
    return next((lock for lock in locks if trip or lock.to_mm > service.rear_mm), None)


def _is_first(other: Service, theirs: Lock, own: Service, ours: Lock) -> bool:
    """Whether another train has a lock already, or runs the same way and is to have it first."""
    if theirs.from_mm < other.route.routed_to_mm:
        return True
    route, its_route = own.route.plan.route, other.route.plan.route
    for at_mm in (theirs.from_mm, theirs.to_mm + 1):
        if (shift_mm := route.shift_from(its_route, at_mm, ours.from_mm)) is not None:
            return goes_first(other, own, theirs.from_mm, shift_mm)
    return False


def _throw_ms(plan: Plan, lock: Lock) -> int:
    points = plan.points_at(lock.from_mm)
    return plan.route.network.points[points.resource[1]].throw_ms if points else 0


def _turns_back_ahead(other: Service, own: Service) -> bool:
    """Whether another train must have turned and left before this one can end its trip."""
    route, theirs = own.route.plan.route, other.route.plan.route
    is_ahead = theirs.to_mm - other.rear_mm < route.to_mm - own.rear_mm
    return bool(other.later) and theirs.legs[-1] == route.legs[-1] and is_ahead


def _passes_ms(marks: tuple[Mark, ...], at_mm: int) -> int:
    """Beyond its last mark, a train is taken to be gone by then."""
    beyond = bisect_left(marks, (at_mm + 1, 0))
    if beyond in (0, len(marks)):
        return marks[beyond - 1].in_ms if beyond else 0
    (from_mm, from_ms), (to_mm, to_ms) = marks[beyond - 1 : beyond + 1]
    return from_ms + (to_ms - from_ms) * (at_mm - from_mm) // (to_mm - from_mm)


def _from_rest_ms(vehicle: Vehicle, plan: Plan, run_mm: int) -> int:
    accel_mm_s2 = vehicle.accel_mm_s2
    top_mm_s = min([vehicle.top_mm_s, *(each.speed_mm_s for each in plan.restrictions)])
    rising_s = min(top_mm_s / accel_mm_s2, math.sqrt(2 * run_mm / accel_mm_s2))
    return round(1000 * (rising_s + (run_mm - accel_mm_s2 * rising_s**2 / 2) / top_mm_s))


def _telling(limit_mm: int, vehicle: Vehicle, clears_ms: dict[int, int]) -> tuple[Mark, ...]:
    """Those that say the most: each is later than the one before, by more than a fast run."""
    marks, gains_ms = [Mark(limit_mm, 0)], {}
    for at_mm, in_ms in sorted(clears_ms.items()):
        run_ms = 1000 * (at_mm - marks[-1].at_mm) // vehicle.top_mm_s
        if (gain_ms := in_ms - marks[-1].in_ms - run_ms) > 0:
            marks.append(Mark(at_mm, in_ms))
            gains_ms[marks[-1]] = gain_ms
    return tuple(sorted(sorted(gains_ms, key=gains_ms.__getitem__)[-_MOST_MARKS:]))
