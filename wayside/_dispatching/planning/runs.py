"""One train's future on given plans: its stops, and the locks that it will need.

Its places are in *run* distance: that of its present trip, which goes on counting after a turn.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from railway._timetable import AT_A_STOP_MM, Call, Purpose
from wayside._dispatching.planning.running import Running
from wayside._dispatching.services import Service
from wayside._orders import Vehicle
from wayside.interlocking._plan import Lock, Plan, Resource

#: It looks this far ahead: in trips, in stops, and for other trains.
_MOST_TRIPS = 2
_MOST_STOPS = 10
_HORIZON_MM = 40_000_000

#: From the end of a dwell until the other cab has its first stop limit.
_CHANGING_ENDS_S = 3.0

#: A train that stands with no other in its way has something wrong with it. It is taken to stand
#: as long again, and one that is parked for an hour.
_MOST_UNEXPLAINED_S = 600.0
_PARKED_S = 3600.0

#: One that outstays its time at a platform is taken to stay this long, and twice as long again.
_LEAST_HOLD_S = 60.0


class Stop(NamedTuple):
    """Times count from now. A train that comes sooner than `wanted_s` gains nothing by it."""

    at_mm: int
    dwell_s: float
    due_s: float
    wanted_s: float


class Claim(NamedTuple):
    """A lock of some trip, which is needed from where the front is at `from_mm`."""

    from_mm: int
    #: The lock's own end, and where the front is when the train lets go of it.
    to_mm: int
    free_mm: int
    lock: Lock
    trip: int


class _Trip(NamedTuple):
    plan: Plan
    running: Running
    #: What turns its distances into run distances, and its times into those of the run.
    shift_mm: int
    shift_s: float
    from_mm: int
    to_mm: int


class Now(NamedTuple):
    """How things are with a train at the moment of planning."""

    #: The timetable's zero, counted from now.
    zero_s: float
    routed_to_mm: int
    #: For how long it has stood or been silent, and whether another train is the cause.
    stood_s: float
    is_held_up: bool


class Run:
    """`running` gives its times on a free line."""

    def __init__(
        self,
        service: Service,
        plans: list[Plan],
        now: Now,
        running: Callable[[Plan, Vehicle], Running],
    ) -> None:
        train, self._zero_s = service.train, now.zero_s
        self.service, self.plans, self.routed_to_mm = service, plans, now.routed_to_mm
        self.front_mm, self.length_mm = train.front_mm, train.vehicle.length_mm
        self.trips: list[_Trip] = []
        speed_mps = max(train.report.speed_mm_s, 0) / 1000 if train.report else 0
        run_mm, front_mm, run_s = self.front_mm, self.front_mm, 0.0
        for plan in plans[:_MOST_TRIPS]:
            own = running(plan, train.vehicle)
            run_s += own.start_s(front_mm, speed_mps) - own.at(front_mm)[0]
            to_mm = run_mm + max(plan.stop_mm - front_mm, 0)
            self.trips.append(_Trip(plan, own, run_mm - front_mm, run_s, run_mm, to_mm))
            run_mm, run_s, speed_mps = to_mm, run_s + own.at(plan.stop_mm)[0], 0
            front_mm = plan.route.network.mirror_mm - plan.stop_mm + self.length_mm
        stood_s = now.stood_s
        self.held_s = self._held_s(stood_s, now.is_held_up)
        self.stops = [*islice(self._stops(), _MOST_STOPS)] or [Stop(run_mm, 0, 0, 0)]
        self._last_stop_mm = self.stops[-1].at_mm if len(self.stops) == _MOST_STOPS else run_mm
        self.claims: dict[Resource, list[Claim]] = {}
        for claim in self._claims():
            self.claims.setdefault(claim.lock.resource, []).append(claim)

    def at(self, run_mm: int) -> tuple[float, float]:
        """When it is at a place on a free line with no dwell, and how early it needs that."""
        trip = self.trips[-1] if run_mm > self.trips[0].to_mm else self.trips[0]
        time_s, lead_s = trip.running.at(run_mm - trip.shift_mm)
        return time_s + trip.shift_s, lead_s

    def _held_s(self, stood_s: float, is_held_up: bool) -> float:
        """How long it is to stand where it is."""
        service, call = self.service, self.service.stop_at_hand()
        if not (service.train.report or service.train.vehicle).reach_mm:
            return _PARKED_S
        if call and (left_s := max(call.dwell_ms / 1000 - stood_s, self._due_s(call))) > 0:
            return left_s
        overdue_s = -left_s if call else stood_s
        if call and service.stays_at(call):
            return min(_LEAST_HOLD_S + 2 * overdue_s, _MOST_UNEXPLAINED_S)
        return 0 if is_held_up else min(overdue_s, _MOST_UNEXPLAINED_S)

    def _stops(self) -> Iterator[Stop]:
        at_hand, report = self.service.stop_at_hand(), self.service.train.report
        made_mm = at_hand.at_mm if at_hand else self.front_mm - AT_A_STOP_MM
        if report and report.next_stop_mm and report.next_stop_mm > self.front_mm + AT_A_STOP_MM:
            made_mm = max(made_mm, self.front_mm + AT_A_STOP_MM)
        for number, trip in enumerate(self.trips):
            for call in trip.plan.trip.stops:
                if number or call.at_mm > made_mm:
                    turns = call.at_mm == trip.plan.stop_mm and number + 1 < len(self.plans)
                    dwell_s, due_s = call.dwell_ms / 1000, self._due_s(call)
                    at_mm = max(_place_mm(call, trip.plan) + trip.shift_mm, self.front_mm)
                    yield Stop(at_mm, dwell_s + turns * _CHANGING_ENDS_S, due_s, due_s - dwell_s)

    def _due_s(self, call: Call) -> float:
        return -float("inf") if call.due_ms is None else self._zero_s + call.due_ms / 1000

    def _claims(self) -> Iterator[Claim]:
        """Up to the horizon, or until a trip comes round to a lock again."""
        for number, (plan, _, shift_mm, _, from_mm, to_mm) in enumerate(self.trips):
            rear_mm = from_mm - shift_mm - self.length_mm if number else self.service.rear_mm
            last_mm = min(to_mm, self.front_mm + _HORIZON_MM, self._last_stop_mm)
            last_mm = max(last_mm, self.routed_to_mm * (not number))
            seen = set()
            for lock in plan.held(rear_mm, last_mm - shift_mm + 1):
                if lock.resource in seen:
                    return
                seen.add(lock.resource)
                begins_mm = max(lock.from_mm + shift_mm, from_mm + 1) if number else lock.from_mm
                free_mm = min(lock.to_mm + shift_mm + self.length_mm, to_mm + 1)
                yield Claim(begins_mm, lock.to_mm + shift_mm, free_mm, lock, number)


def horizon_mm(plan: Plan, front_mm: int) -> int:
    """How far a plan is looked at."""
    stops = plan.trip.stops
    last = bisect_left(stops, front_mm, key=lambda stop: stop.at_mm) + _MOST_STOPS
    return min(front_mm + _HORIZON_MM, stops[last].at_mm if last < len(stops) else plan.to_mm)


def _place_mm(stop: Call, plan: Plan) -> int:
    """A train that runs out has arrived when it is at the open end."""
    return plan.route.piece_at(stop.at_mm).from_mm if stop.purpose is Purpose.EXIT else stop.at_mm
