"""The layer of dispatching. It is not vital: all that it decides is a request to the panel."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from hal._journal import Journal
from railway._timetable import Routed, Trip, choices
from railway._track import Leg, Route, Stretch
from wayside._config import WaysideConfig
from wayside._dispatching.planning import Planner
from wayside._dispatching.route_changes import RouteChanges
from wayside._dispatching.route_setting import RouteSetter
from wayside._dispatching.services import Service, make_plans
from wayside._intention import Departure, Intention
from wayside._panel import Panel
from wayside.interlocking._plan import Plan, overlap_mm

_ENTRIES_KEPT = 64

#: Beside the planned route, this many others are tried for a train that begins a trip.
_MOST_CHOICES = 8

#: Makes the record of a train that stands at the start of some plans.
Standing = Callable[[list[Plan]], Service]


class _Wanted(NamedTuple):
    """All that a train's plans depend on: where it stands, its trips, and what is blocked."""

    legs: tuple[Leg, ...]
    from_mm: int
    trips: tuple[Trip, ...]
    length_mm: int
    blocked: tuple[Stretch, ...]


class Dispatcher:
    """Decides which way each train takes, at which platform it calls, and who goes first."""

    def __init__(self, config: WaysideConfig, panel: Panel, journal: Journal) -> None:
        self._config = config
        self.services: dict[int, Service] = {}
        self.setter = RouteSetter(config, self.services, panel)
        self.changes = RouteChanges(config, self.services, panel, self.setter, journal)
        self._planner = Planner(config, self.services, panel, self.setter, self.changes, journal)
        # A train that waits to be put on is asked for again and again.
        self._best = lru_cache(_ENTRIES_KEPT)(self._find_best)
        self._others = lru_cache(_ENTRIES_KEPT)(self._find_others)

    def put(self, service: Service) -> None:
        """Enter a train."""
        self.services[service.number] = service

    def drop(self, number: int) -> None:
        """It has left, or is to change ends."""
        self.setter.forget(self.services.pop(number))
        self._planner.forget(number)

    def work(self, now_ms: int) -> bool:
        """Plan again where that is due. True if a train that waits may now be served."""
        if has_looked := self._planner.work(now_ms):
            self.setter.think_again()
        return has_looked

    def intention(self, service: Service) -> Intention:
        """For a train on the track."""
        return Intention(self.setter.may_be_kept(service), self._departure(service))

    def first_plans(self, start: Route, trips: Sequence[Trip], length_mm: int) -> list[Plan] | None:
        """For a train that stands on some track, as if there were no other."""
        return next(self._candidates_for(start, trips, length_mm), None)

    def take_in(
        self,
        now_ms: int,
        first: Service,
        start: Route,
        standing: Standing,
        counted_on: list[Plan] | None,
    ) -> tuple[Service, int] | None:
        """A train that begins a trip, on the best route that jams nothing, and how far to set that.

        One that has changed ends may fall back on the plans that were `counted_on`.
        """
        is_turning = first.train.trip > 0
        trips, length_mm = [plan.trip for plan in first.plans], first.train.vehicle.length_mm
        advised = self._planner.advise(now_ms, first, len(start.legs))
        candidates = self._candidates_for(start, trips, length_mm)
        for plans in _distinct(chain([advised, first.plans, counted_on], candidates)):
            service = standing(plans)
            gate_mm = self.setter.first_gate(service, is_turning=is_turning)
            if gate_mm is not None:
                return service, gate_mm
        return None

    def _departure(self, service: Service) -> Departure | None:
        stop, plan = service.stop_at_hand(), service.route.plan
        if stop is None or service.stands_since_ms is None or stop.at_mm == plan.stop_mm:
            return None
        at_ms = service.stands_since_ms + stop.dwell_ms
        if stop.due_ms is not None:
            at_ms = max(at_ms, self._config.zero_ms + stop.due_ms)
        next_stop_mm = next(each.at_mm for each in plan.trip.stops if each.at_mm > stop.at_mm)
        return Departure(at_ms, next_stop_mm)

    def _candidates_for(
        self, start: Route, trips: Sequence[Trip], length_mm: int
    ) -> Iterator[list[Plan]]:
        """The best plans, and then others. Those are worked out only if they are needed."""
        blocked = tuple(self.changes.blocked)
        wanted = _Wanted(start.legs, start.from_mm, tuple(trips), length_mm, blocked)
        if best := self._best(wanted):
            yield best
            yield from self._others(wanted)

    def _find_best(self, wanted: _Wanted) -> list[Plan] | None:
        return self._plans(Route(self._config.layout.network, wanted.legs, wanted.from_mm), wanted)

    def _find_others(self, wanted: _Wanted) -> list[list[Plan]]:
        if not (first := self._best(wanted)):
            return []
        best = Routed(first[0].route, first[0].trip, len(wanted.legs))
        others = choices(best, overlap_mm(self._config), wanted.blocked)
        routes = [each.route for each in islice(others, 1, None)][::-1][:_MOST_CHOICES]
        return [plans for route in routes if (plans := self._plans(route, wanted))]

    def _plans(self, route: Route, wanted: _Wanted) -> list[Plan] | None:
        return make_plans(route, wanted.trips, wanted.length_mm, self._config, wanted.blocked)


def _distinct(choices: Iterable[list[Plan] | None]) -> Iterator[list[Plan]]:
    seen = set()
    for plans in filter(None, choices):
        if (key := tuple(plan.route.legs for plan in plans)) not in seen:
            seen.add(key)
            yield plans
