"""What can be in a train's way: closed track, equipment that takes its time, and other trains."""

import math
from collections.abc import Mapping, Sequence

from firmware_sim.plant._lineside.lineside import Scene
from hil._judge.progress.outages import Outages
from hil._judge.progress.runner import Runner
from hil._judge.separation import shared_m
from hil._scenario.model import Scenario
from onboard._driving.drivers import DriverKind
from railway._network.route import Route
from railway._network.routing import find_route
from railway._network.track import Stretch
from railway._units import milli
from wayside._control_room.orders import Remove

#: For a wayside to notice that a crossing or points are ready, or that another train has moved.
_NOTICE_MS = 30_000
#: A train whose faults leave it less of its time than this holds up others.
_USABLE_SHARE = 0.9


class Hindrances:
    """On one track they follow from where trains stand.

    In a network, a wayside may make a train wait for any other, to keep clear of a deadlock.
    There a train that has not been granted room is excused while any other has cause to be busy.
    """

    def __init__(self, scenario: Scenario, outages: Outages) -> None:
        self._scenario = scenario
        self._outages = outages
        block_mm = max((high - low for _, low, high in scenario.layout.circuits), default=0)
        margin_mm = max(scenario.margin_mm, scenario.points_margin_mm)
        #: A wayside may keep a train this far from whatever is in its way.
        self._apart_m = (block_mm + margin_mm) / 1000
        orders = (entry.order for entry in scenario.orders)
        self._to_be_removed = {order.train for order in orders if isinstance(order, Remove)}
        self._to_be_removed |= {t.number for t in scenario.trains if t.table.stay_s is not None}
        self._unlocked_ms: dict[int, int] = {}
        self._awaited: list[Stretch] = []
        self._others: Sequence[Runner] = ()
        self._busy: set[Runner] = set()
        self._troubled: set[Runner] = set()

    def advance(
        self, now_ms: int, scene: Scene, on_track: Sequence[Runner], held: Mapping[Runner, bool]
    ) -> None:
        """Move on to a time. `held` says which trains dwell, or cannot move for other causes."""
        self._others, self._awaited = on_track, self._not_yet_ready(now_ms, scene)
        usable = self._outages.usable
        self._troubled = {each for each in on_track if usable(each.train.number) < _USABLE_SHARE}
        if not self._scenario.is_one_way:
            self._busy = {each for each in on_track if held[each] or self._is_busy(now_ms, each)}

    def stays(self, runner: Runner) -> bool:
        """Whether a train is parked, or makes no calls and has come to the end of its track."""
        if runner.way is None or runner.train.calls:
            return False
        left_m = runner.way.to_mm / 1000 - runner.front_m
        return runner.train.driver is DriverKind.PARKED or left_m < runner.room_m + self._apart_m

    def free_m(self, runner: Runner) -> float:
        """How far a train on the track could go."""
        free_m = self._to_closed_m(runner)
        if not runner.train.calls and runner.way:
            free_m = min(free_m, runner.way.to_mm / 1000 - runner.front_m - self._apart_m)
        if self._scenario.is_one_way:
            ahead = [other for other in self._others if other.front_m > runner.front_m]
            gaps_m = (other.rear_m - runner.front_m - self._apart_m for other in ahead)
            free_m = min([free_m, *gaps_m])
            may_wait = self._is_crowded(0) or not self._troubled.isdisjoint(ahead)
        else:
            may_wait = self._may_wait_in_network(runner) or self._is_shut_in(runner)
        if may_wait or self._awaits_equipment(runner):
            free_m = min(free_m, self._granted_m(runner))
        return free_m

    def bars_entry(self, runner: Runner) -> bool:
        """Whether a wayside has cause to keep a train off the track."""
        outages = self._outages
        if outages.is_wayside_out or runner.train.number in outages.stopped:
            return True
        if self._to_closed_m(runner) < runner.room_m or self._troubled or self._is_crowded(1):
            return True
        if not self._scenario.is_one_way:
            return self._may_wait_in_network(runner) or any(map(self.stays, self._others))
        apart_m = runner.room_m + self._apart_m
        return any(
            other.rear_m - apart_m < runner.front_m
            and runner.rear_m < max(other.front_m + other.room_m, other.granted_m) + apart_m
            for other in self._others
        )

    def _granted_m(self, runner: Runner) -> float:
        """At the end of a trip, or without a slot, the track ahead is of no use to a train."""
        if runner.has_ended_its_trip or (self._is_crowded(0) and not runner.has_slot):
            return 0
        return runner.granted_m - runner.front_m

    def _to_closed_m(self, runner: Runner) -> float:
        outages, free_m = self._outages, math.inf
        for from_m, to_m in map(runner.along, outages.closed):
            is_behind = to_m < runner.rear_m - runner.room_m - self._apart_m
            if not is_behind or (outages.holds_rears and len(outages.closed) > 1):
                free_m = min(free_m, from_m - runner.front_m - self._apart_m)
        return free_m

    def _is_crowded(self, newcomers: int) -> bool:
        """Whether a train may have to wait for a slot."""
        return len(self._others) + newcomers > self._scenario.radio.slots

    def _awaits_equipment(self, runner: Runner) -> bool:
        return any(runner.along(stretch)[1] > runner.rear_m for stretch in self._awaited)

    def _not_yet_ready(self, now_ms: int, scene: Scene) -> list[Stretch]:
        """Points that are being thrown, and crossings that have not warned for their time."""
        layout, found = self._scenario.layout, []
        self._unlocked_ms = {
            number: self._unlocked_ms.get(number, now_ms)
            for number, lie in enumerate(scene.lies)
            if lie is None
        }
        for number, since_ms in self._unlocked_ms.items():
            points = layout.network.points[number]
            if now_ms < since_ms + 2 * points.throw_ms + _NOTICE_MS:
                found.append(Stretch(None, points.at_mm, points.at_mm))
        for crossing, road in zip(layout.crossings, scene.roads, strict=False):
            ready_ms = max(road.warning_ms or 0, self._outages.healed_ms) + crossing.warning_ms
            if road.warning_ms is not None and now_ms < ready_ms + _NOTICE_MS:
                found.append(Stretch(None, crossing.at_mm, crossing.at_mm))
        return found

    def _is_busy(self, now_ms: int, runner: Runner) -> bool:
        """One that has room and does not use it is to blame itself, and not those that wait."""
        if runner in self._troubled or now_ms - runner.moved_ms < _NOTICE_MS:
            return True
        if self.stays(runner):
            return runner.train.number in self._to_be_removed
        return self._granted_m(runner) >= runner.room_m or self._is_shut_in(runner)

    def _may_wait_in_network(self, runner: Runner) -> bool:
        """Closed track can hold a train far from it, where it is kept out of another's way."""
        is_disturbed = self._outages.closed or self._awaited
        others = self._others if is_disturbed else self._busy
        return any(other is not runner for other in others)

    def _is_shut_in(self, runner: Runner) -> bool:
        """Whether a train that stays for good stands on, or fouls, the way that it is to take."""
        staying = [other for other in self._others if other is not runner and self.stays(other)]
        if not staying or (way := runner.way) is None:
            return False
        under = way.between(milli(runner.front_m) - 1, milli(runner.front_m))
        start, trip = Route(way.network, way.direction, under), runner.train.trips[runner.trip]
        for route in filter(None, (way, find_route(start, trip, 0))):
            for other in staying:
                ends_mm = milli(other.rear_m - self._apart_m), milli(other.front_m + self._apart_m)
                body_mm = other.direction.span(*ends_mm, way.network.length_mm)
                for low_m, high_m in shared_m(route, other.way):
                    low_mm, high_mm = max(milli(low_m), body_mm[0]), min(milli(high_m), body_mm[1])
                    to_m = runner.along(Stretch(None, low_mm, high_mm))[1]
                    if low_mm < high_mm and to_m > runner.front_m:
                        return True
        return False
