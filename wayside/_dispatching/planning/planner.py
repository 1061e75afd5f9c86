"""Decides when to plan and for which trains, and puts the outcome into effect."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hal._journal import Journal
from railway._timetable import AT_A_STOP_MM, find_detour
from railway._track import Stretch
from wayside._config import WaysideConfig
from wayside._dispatching.planning.conflicts import Key, Spacing
from wayside._dispatching.planning.failed_points import FailedPoints
from wayside._dispatching.planning.forecast import Progress
from wayside._dispatching.planning.groups import group_around
from wayside._dispatching.planning.running import Running
from wayside._dispatching.planning.runs import Now, Run
from wayside._dispatching.planning.search import Choice, search
from wayside._dispatching.route_changes import RouteChanges
from wayside._dispatching.route_setting import RouteSetter
from wayside._dispatching.services import Service, Wait, make_plans
from wayside._panel import Panel
from wayside.interlocking._plan import Plan, overlap_mm

_LOOK_EVERY_MS = 5_000

#: It plans again for a train that is this far off its forecast, and for any after the longer time.
#: While planning changes nothing, it leaves a late train for longer and longer.
_OFF_S = 15.0
_LEAST_REST_MS = 10_000
_MOST_REST_MS = 240_000

#: A train waits for another until this long after that was due.
_PATIENCE_MS = 45_000

_MOST_DETOURS = 12
_PLANS_KEPT = 4096


class _Planned(NamedTuple):
    """The last forecast for a train, and how long it is to be left alone."""

    at_ms: int
    progress: Progress
    rest_ms: int


class Planner:
    """`services` are those of the trains on the track, by number."""

    def __init__(
        self,
        config: WaysideConfig,
        services: Mapping[int, Service],
        panel: Panel,
        setter: RouteSetter,
        changes: RouteChanges,
        journal: Journal,
    ) -> None:
        self._config, self._services, self._panel, self._changes = config, services, panel, changes
        self._setter = setter
        self._has_choices = bool(config.layout.foulings.all)
        self._spacing = Spacing(config.margin_mm, panel.behind_mm)
        self._failed = FailedPoints(config.layout.network.points, panel, journal)
        self._planned: dict[int, _Planned] = {}
        self._orders: dict[Key, int] = {}
        self._look_ms = 0
        self._running = lru_cache(_PLANS_KEPT)(Running)
        self._detour = lru_cache(_PLANS_KEPT)(self._find_detour)

    def forget(self, number: int) -> None:
        """A train has left, or is to change ends."""
        self._planned.pop(number, None)
        self._orders = {key: first for key, first in self._orders.items() if number not in key[:2]}
        for service in self._services.values():
            service.waits = [wait for wait in service.waits if wait.other != number]

    def work(self, now_ms: int) -> bool:
        """Plan for the first train that needs it, if it is time to look. True if it has looked."""
        if now_ms < self._look_ms or not self._has_choices:
            return False
        for service in self._services.values():
            if service.waits:
                service.waits = [wait for wait in service.waits if now_ms < wait.until_ms]
            if self._is_due(now_ms, service):
                self._plan(now_ms, service, None)
                return True
        self._failed.look(now_ms, self._services.values())
        for service in self._services.values():
            self._avoid_failed_points(service)
        self._look_ms = now_ms + _LOOK_EVERY_MS
        return True

    def advise(self, now_ms: int, newcomer: Service, fixed: int) -> list[Plan] | None:
        """The plans for a train that begins a trip, and cannot choose its first legs.

        The trains on the track may be given other routes, to make room for it.
        """
        last = self._planned.get(newcomer.number)
        if self._has_choices and (last is None or now_ms >= last.at_ms + last.rest_ms):
            self._plan(now_ms, newcomer, newcomer.route.plan.route.ends_mm[fixed - 1][1])
            last = self._planned[newcomer.number]
        plans = last.progress.run.plans if last else None
        is_current = last and last.progress.run.service.route.plan is newcomer.route.plan
        return plans if is_current else None

    def _avoid_failed_points(self, service: Service) -> None:
        plan = service.route.plan
        if (toe_mm := self._failed.first_on(plan, service.train.front_mm)) is None:
            return
        for index in _choices(plan, self._open_from_mm(service, None), toe_mm, toe_mm)[::-1]:
            plans = self._turning_off(service, service.plans, index)
            if plans and self._changes.offer(service, plans):
                return

    def _turning_off(self, service: Service, plans: list[Plan], index: int) -> list[Plan] | None:
        """Other plans, which leave some before a leg, and need no points that have failed."""
        length_mm, blocked = service.train.vehicle.length_mm, tuple(self._changes.blocked)
        found = self._detour(tuple(plans), index, length_mm, blocked)
        return None if found and self._failed.first_on(found[0], service.train.front_mm) else found

    def _is_due(self, now_ms: int, service: Service) -> bool:
        last = self._planned.get(service.number)
        if last is None or last.progress.run.service is not service:
            return True
        since_ms, front_mm = now_ms - last.at_ms, service.train.front_mm
        if since_ms < last.rest_ms:
            return False
        soonest_s, latest_s = (
            last.progress.time_s(front_mm + side * AT_A_STOP_MM) for side in (-1, 1)
        )
        is_off = not soonest_s - _OFF_S <= since_ms / 1000 <= latest_s + _OFF_S
        is_rerouted = last.progress.run.plans[0].route.legs != service.route.plan.route.legs
        is_surprised = not service.waits and service.number in self._setter.waiting()
        return is_off or is_rerouted or is_surprised or since_ms >= _MOST_REST_MS

    def _plan(self, now_ms: int, focus: Service, fixed_mm: int | None) -> None:
        """With `fixed_mm`, the train is not on the track yet, and its route is open from there."""

        def run_of(service: Service, plans: list[Plan]) -> Run:
            parts_mm = service.route.plan.parts_at_mm(plans[0]) or service.route.routed_to_mm
            is_off_track = service is focus and fixed_mm is not None and not focus.train.trip
            routed_to_mm = -1 if is_off_track else min(service.route.routed_to_mm, parts_mm)
            return Run(service, plans, self._now(now_ms, service, routed_to_mm), self._running)

        @lru_cache(None)
        def turning_off(run: Run, index: int) -> Run | None:
            plans = self._turning_off(run.service, run.plans, index)
            return run_of(run.service, plans) if plans else None

        def detours(run: Run, from_mm: int, to_mm: int) -> list[Run]:
            least_mm = self._open_from_mm(run.service, fixed_mm if run.service is focus else None)
            indexes = _choices(run.plans[0], least_mm, from_mm, to_mm)[:_MOST_DETOURS]
            return [other for index in indexes if (other := turning_off(run, index))]

        runs = [run_of(service, service.plans) for service in group_around(focus, self._services)]
        choice = search(runs, self._orders, self._spacing, detours)
        has_changed = choice.runs != tuple(runs) or choice.orders != self._orders
        # While a train changes ends, the check for deadlock does not see it.
        if fixed_mm is None or not focus.train.trip:
            self._carry_out(now_ms, choice)
        for run, progress in choice.forecast.progress.items():
            last = self._planned.get(run.service.number)
            rest_ms = _LEAST_REST_MS
            if last and not has_changed:
                rest_ms = min(last.rest_ms * (1 + (run.service is focus)), _MOST_REST_MS // 4)
            self._planned[run.service.number] = _Planned(now_ms, progress, rest_ms)

    def _now(self, now_ms: int, service: Service, routed_to_mm: int) -> Now:
        train, since_ms = service.train, service.stands_since_ms
        is_silent = train.report and not train.heard(now_ms - self._config.radio_timeout_ms)
        if since_ms is None:
            since_ms = train.heard_ms if is_silent else now_ms
        is_held_up = not is_silent and self._panel.is_held_up(service.number)
        zero_s, stood_s = (self._config.zero_ms - now_ms) / 1000, (now_ms - since_ms) / 1000
        return Now(zero_s, routed_to_mm, stood_s, is_held_up)

    def _open_from_mm(self, service: Service, fixed_mm: int | None) -> float:
        """From where a train's route may be changed."""
        if fixed_mm is not None:
            return fixed_mm
        if service.change or not self._panel.may_change(service.number):
            return float("inf")
        return service.route.held.stop_limit_mm

    def _find_detour(
        self, plans: tuple[Plan, ...], index: int, length_mm: int, blocked: Sequence[Stretch]
    ) -> list[Plan] | None:
        config, trips = self._config, [plan.trip for plan in plans]
        route = find_detour(plans[0].route, index, trips[0], overlap_mm(config), blocked)
        return make_plans(route, trips, length_mm, config, blocked) if route else None

    def _carry_out(self, now_ms: int, choice: Choice) -> None:
        """A route that would jam by itself may not once another has been changed."""
        on_track = [
            run for run in choice.runs if self._services.get(run.service.number) is run.service
        ]
        for _ in range(2):
            for run in on_track:
                if run.plans[0] is not run.service.route.plan:
                    self._changes.offer(run.service, run.plans)
        self._orders = dict(choice.orders)
        forecast, numbers = choice.forecast, {run.service.number for run in choice.runs}
        for run in on_track:
            run.service.waits = [wait for wait in run.service.waits if wait.other not in numbers]
        as_planned = {run for run in on_track if run.plans[0] is run.service.route.plan}
        for corridor, first in forecast.firsts.items():
            leader, second = corridor.runs[first], corridor.runs[1 - first]
            its, own = corridor.entries[first], corridor.entries[1 - first]
            matters = corridor in forecast.losses_s or corridor.key in choice.orders
            if matters and {leader, second} <= as_planned and own.trip == its.trip == 0:
                # A leader that is in the corridor already keeps its right of way to the far end.
                by_mm = its.from_mm if corridor.first is None else corridor.last_mm[first]
                until_ms = now_ms + 1000 * forecast.progress[leader].time_s(by_mm) + _PATIENCE_MS
                wait = Wait(own.from_mm, leader.service.number, its.from_mm, until_ms)
                second.service.waits.append(wait)


def _choices(plan: Plan, least_mm: float, from_mm: int, to_mm: int) -> list[int]:
    """The legs before which a route could turn off: in a corridor, and the last one before it."""
    route = plan.route
    open_mm = [p.toe_mm for p in route.passages if p.is_facing and least_mm <= p.toe_mm <= to_mm]
    before_mm = [toe_mm for toe_mm in open_mm if toe_mm < from_mm][-1:]
    return [route.index_at(mm) for mm in (*before_mm, *(mm for mm in open_mm if mm >= from_mm))]
