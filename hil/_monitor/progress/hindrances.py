"""What can be in a train's way: closed track, equipment that takes its time, and other trains."""

import math
from collections import defaultdict
from collections.abc import Sequence

from firmware_sim._plant import TrackState
from hil._monitor.progress.outages import Outages
from hil._monitor.progress.runner import Runner
from hil._monitor.separation import shared
from hil._scenario import Scenario, Train
from onboard._controller import DriverKind
from railway._track import Direction, Stretch
from railway._units import milli
from wayside._orders import Remove

#: For a wayside to notice that a crossing or points are ready, or that another train has moved.
_NOTICE_MS = 30_000


class Hindrances:
    """Where trains follow one another along one track, they follow from where trains stand.

    In a network, a wayside may make a train wait for any other, to keep clear of a deadlock.
    There a train that has not been granted room is excused while another has cause to be *busy*.
    To wait for a third is no such cause, so trains that wait for each other are not excused.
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
        #: It learns that a train has moved only from a report, and then has to answer.
        self._news_ms = _NOTICE_MS + 2 * scenario.radio.period_ms
        self._joined, self._plain = _joined_tracks(scenario)
        self._unlocked_ms: dict[int, int] = {}
        self._awaited: list[Stretch] = []
        self._now_ms = 0
        self._on_track: Sequence[Runner] = ()
        self._busy: dict[Runner, bool] = {}

    def advance(self, now_ms: int, track_state: TrackState, on_track: Sequence[Runner]) -> None:
        """Move on to a time."""
        self._now_ms, self._on_track, self._busy = now_ms, on_track, {}
        self._awaited = self._not_yet_ready(track_state)

    def stays(self, runner: Runner) -> bool:
        """Whether a train is parked, or makes no calls and has come to the end of its track."""
        if runner.way is None or runner.train.calls:
            return False
        return runner.train.driver is DriverKind.PARKED or self._to_end_m(runner) < runner.room_m

    def outlook(self, runner: Runner) -> tuple[float, float]:
        """How far a train on the track could go, and in what share of its time."""
        free_m, others = min(self._to_closed_m(runner), self._to_end_m(runner)), self._near(runner)
        if _track(runner.train) in self._plain:
            others = [other for other in others if other.front_m > runner.front_m]
            gaps_m = (other.rear_m - runner.front_m - self._apart_m for other in others)
            free_m = min([free_m, *gaps_m])
        granted_m, share = self._granted_m(runner), runner.usable
        if granted_m < free_m and self._may_wait(runner, 0):
            return granted_m, share
        if granted_m < runner.room_m:
            share *= self._left_by(runner, others)
        return free_m, share

    def entry_share(self, runner: Runner, limits: Sequence[tuple[Stretch, float]]) -> float:
        """The share of the time in which a wayside has no cause to keep a train off the track."""
        outages, others = self._outages, self._near(runner)
        if outages.is_wayside_out or runner.train.number in outages.stopped:
            return 0
        if runner.is_too_fast_to_enter(
            [*limits, *((each.stretch, 0) for each in outages.declared)]
        ):
            return 0
        if self._to_closed_m(runner) < runner.room_m + runner.run_in_m or self._may_wait(runner, 1):
            return 0
        apart_m = runner.room_m + self._apart_m
        for other in others:
            ends_m = other.rear_m, max(other.front_m + other.room_m, other.granted_m)
            for stretch in other.stretches(ends_m[0] - apart_m, ends_m[1] + apart_m):
                if any(
                    low_m < runner.front_m + runner.run_in_m and runner.rear_m < high_m
                    for low_m, high_m in runner.along(stretch)
                ):
                    return 0
        return self._left_by(runner, others)

    def _near(self, runner: Runner) -> list[Runner]:
        """The other trains on the tracks that are joined to its own."""
        tracks = self._joined[_track(runner.train)]
        return [
            each for each in self._on_track if each is not runner and _track(each.train) in tracks
        ]

    def _may_wait(self, runner: Runner, newcomers: int) -> bool:
        """Whether the wayside may be holding it for something that its place does not show."""
        if self._awaits_equipment(runner):
            return True
        if len(self._on_track) + newcomers > self._scenario.radio.slots:
            others = (other for other in self._on_track if other is not runner)
            if any(self.stays(other) or self._is_busy(other) for other in others):
                return True
        if _track(runner.train) in self._plain:
            return False
        near = self._near(runner)
        if not runner.moved_m and any(other.moved_m for other in near):
            return True  # if that one crawls, the time goes on its own account
        return self._is_shut_in(runner) or any(map(self._is_busy, near))

    def _left_by(self, runner: Runner, others: Sequence[Runner]) -> float:
        """A train that is silent keeps its track. After a lost store it can keep all of it."""
        if self._outages.has_lost_store:
            others = [each for each in self._on_track if each is not runner]
        return min((other.usable for other in others), default=1)

    def _is_busy(self, runner: Runner) -> bool:
        if runner not in self._busy:
            self._busy[runner] = self._has_cause(runner)
        return self._busy[runner]

    def _has_cause(self, runner: Runner) -> bool:
        """One that has room and does not use it is to blame itself, and not those that wait."""
        if runner.is_held or self._now_ms - runner.paced_ms < self._news_ms:
            return True
        if self.stays(runner):
            return runner.train.number in self._to_be_removed
        if runner.granted_m == -math.inf:
            return False
        is_barred = self._to_closed_m(runner) < math.inf or self._outages.holds_rears
        is_barred = is_barred or self._awaits_equipment(runner) or self._is_shut_in(runner)
        return is_barred or self._granted_m(runner) >= runner.room_m

    def _granted_m(self, runner: Runner) -> float:
        """At the end of a trip, or without a slot, the track ahead is of no use to a train."""
        is_crowded = len(self._on_track) > self._scenario.radio.slots
        if runner.has_ended_its_trip or (is_crowded and not runner.has_slot):
            return 0
        return runner.granted_m - runner.front_m

    def _to_end_m(self, runner: Runner) -> float:
        """A train with no stop ends its journey at buffers, or when it has been round a ring."""
        if runner.train.calls or runner.way is None:
            return math.inf
        way = runner.way
        if not way.network.is_uniform and not all(each.ends_at_buffers for each in runner.routes):
            way = runner.routes[-1]
        return way.to_mm / 1000 - runner.front_m - self._apart_m

    def _to_closed_m(self, runner: Runner) -> float:
        """Behind a failed circuit, the wayside may take a train's rear to be in any closure."""
        outages, free_m = self._outages, math.inf
        for stretch in outages.closed:
            for from_mm, to_mm in (each for way in runner.routes for each in way.extents(stretch)):
                is_behind = to_mm / 1000 < runner.rear_m - self._apart_m - runner.room_m
                if not is_behind or (outages.holds_rears and len(outages.closed) > 1):
                    free_m = min(free_m, from_mm / 1000 - runner.front_m - self._apart_m)
        return free_m

    def _awaits_equipment(self, runner: Runner) -> bool:
        return any(to_m > runner.rear_m for each in self._awaited for _, to_m in runner.along(each))

    def _not_yet_ready(self, track_state: TrackState) -> list[Stretch]:
        """Points that are being thrown, and crossings that have not warned for their time."""
        layout, outages, now_ms, found = self._scenario.layout, self._outages, self._now_ms, []
        self._unlocked_ms = {
            number: self._unlocked_ms.get(number, now_ms)
            for number, lie in enumerate(track_state.lies)
            if lie is None
        }
        for number, since_ms in self._unlocked_ms.items():
            points = layout.network.points[number]
            there_and_back_ms = 2 * points.throw_ms * outages.slowness
            if now_ms < max(since_ms, outages.healed_ms) + there_and_back_ms + _NOTICE_MS:
                found += layout.network.beyond_the_toe(points)
        for crossing, road in zip(layout.crossings, track_state.roads, strict=False):
            ready_ms = max(road.warning_ms or 0, outages.healed_ms) + crossing.warning_ms
            if road.warning_ms is not None and now_ms < ready_ms + _NOTICE_MS:
                found += crossing.stretches
        return found

    def _is_shut_in(self, runner: Runner) -> bool:
        """Whether a train that stays for good stands on, or fouls, the way that it is to take."""
        staying = [other for other in self._near(runner) if self.stays(other)]
        if staying and runner.trip + 1 < len(runner.train.trips):
            return True  # it has yet to turn back, by a way that is not known
        for other in staying:
            body_mm = milli(other.rear_m - self._apart_m), milli(other.front_m + self._apart_m)
            under = other.route.part(*body_mm)
            for way in runner.routes:
                for sign, offset_mm, from_mm, to_mm in shared(self._scenario.layout, way, under):
                    low_mm, high_mm = sorted(offset_mm + sign * mm for mm in body_mm)
                    if max(from_mm, low_mm, milli(runner.front_m)) < min(to_mm, high_mm):
                        return True
        return False


def _track(train: Train) -> str:
    return train.start.tracks[0]


def _joined_tracks(scenario: Scenario) -> tuple[dict[str | None, set[str | None]], set[str]]:
    """For each track, all that are joined to it; and a line's lone ones that are run one way."""
    layout, network = scenario.layout, scenario.layout.network
    joined = {track: {track} for track in network.tracks}
    pairs = [(one.stretch.track, other.stretch.track) for one, other in layout.foulings.all]
    pairs += (
        (network.edges[a[0].edge].track, network.edges[b[0].edge].track)
        for a, b in (n.sides for n in network.nodes)
    )
    for one, other in pairs:
        larger, smaller = sorted((joined[one], joined[other]), key=len, reverse=True)
        if larger is not smaller:
            larger |= smaller
            joined.update(dict.fromkeys(smaller, larger))
    directions: defaultdict[str, set[Direction]] = defaultdict(set)
    for train in scenario.trains if network.is_uniform else ():
        directions[_track(train)] |= {trip.direction for trip in train.trips}
    return joined, {name for name in directions if len(joined[name]) == len(directions[name]) == 1}
