"""The layer of separation: how far each train may go, by occupancy, blocks and radio slots."""

from dataclasses import dataclass
from typing import NamedTuple

from hal.radio import Obstacle, PathAhead, PositionReport
from railway._stock import ROLLBACK_MM
from railway._track import Wiring
from wayside._config import WaysideConfig
from wayside._radio import Booking, Slots
from wayside._train import Train
from wayside.interlocking._plan import Plan
from wayside.separation._authority import Authorities, Authority, safe_rear_mm, whole_at_mm
from wayside.separation._blocks import Blocks, CircuitReading, KnownFront
from wayside.separation._overruns import Overruns
from wayside.separation._paths import describe, is_spent


@dataclass(slots=True, eq=False)
class Grant:
    """All that separation keeps of one train."""

    train: Train
    held: Authority
    #: False from an operator's survey until it shows that its old stop limit is gone.
    is_settled: bool = True
    circuits: CircuitReading | None = None
    obstacle: Obstacle = Obstacle.OTHER
    beyond_mm: int | None = None
    halt_mm: int | None = None
    #: Its stop limit is short of what it wants, and no crossing is the cause.
    is_held_up: bool = False
    #: While it is asked to give track back: up to where, and since when.
    give_back_mm: int | None = None
    asked_ms: int | None = None
    #: Until a train that enters at speed shows itself: the stop limit that it has to have.
    entry_mm: int | None = None
    #: Where routes differ: what it is told of its path, and the plan that this was made of.
    ahead: PathAhead | None = None
    described: Plan | None = None


class Allowed(NamedTuple):
    """What the interlocking allows a train. None is no bound."""

    route_mm: int | None
    is_at_points: bool
    crossing_mm: int | None


class Limits:
    """Silence frees no track, though track circuits may. Nor does a train that is not whole."""

    def __init__(self, config: WaysideConfig) -> None:
        layout = config.layout
        self._config = config
        self._margin_mm = config.margin_mm
        self._has_blocks = bool(layout.zones)
        self._has_paths = not layout.network.is_uniform
        self._is_one_track = not layout.foulings.all and not self._has_paths
        self.authorities = Authorities(layout)
        self.blocks = Blocks(layout, Wiring(layout))
        self.overruns = Overruns(layout)
        self.slots = Slots(config)
        self.by_train: dict[int, Grant] = {}
        #: Those that may still hold a stop limit from before the store was lost.
        self.unsettled: set[int] = set()

    @property
    def is_frozen(self) -> bool:
        """On one track, an old stop limit can be held for. In a network it could lie anywhere."""
        return bool(self.unsettled) and not self._is_one_track

    def put(self, grant: Grant, booking: Booking) -> None:
        """Enter a train, with all that it holds."""
        number = grant.train.number
        self.by_train[number] = grant
        self.authorities.put(grant.held)
        self.slots.put(number, booking)
        if not grant.is_settled:
            self.unsettled.add(number)

    def drop(self, number: int) -> None:
        """Free all that a train holds."""
        self.authorities.remove(self.by_train.pop(number).held)
        self.slots.remove(number)
        self.overruns.by_train.pop(number, None)
        self.unsettled.discard(number)

    def why_not_there(self, held: Authority, inputs: int) -> str | None:
        """What keeps a train from being put on some track."""
        if not self.authorities.is_clear(held, self._margin_mm):
            return "another train holds track there"
        if not self.blocks.are_clear(held, inputs):
            return "a track circuit there is not clear"
        if not self.authorities.is_clear(self.blocks.whole(held), 0):
            return "another train is in that block"  # though its circuit may not show it yet
        return None

    def has_slot(self, grant: Grant) -> bool:
        """Whether a train that is not on the track yet would be served where it stands."""
        limit_mm = grant.held.stop_limit_mm
        if self.blocks.zone_at(grant.held.route, limit_mm):
            return True
        self.slots.put(grant.train.number, Booking())
        has_slot = (self.book(grant, limit_mm) or 0) >= limit_mm
        self.slots.remove(grant.train.number)
        return has_slot

    def book(self, grant: Grant, wanted_mm: int) -> int | None:
        """Book slots toward a distance. Returns how far the train has them, if it has any."""
        train = grant.train
        return self.slots.book(
            train.number, grant.held.route, train.front_mm, wanted_mm, self._follows
        )

    def believes(self, grant: Grant, report: PositionReport) -> bool:
        """A train that says it is outside what it holds has overrun, or has lost its place.

        Track circuits can be ahead of a report, so where they free track, it is not held to that.
        """
        held = grant.held
        is_behind = held.is_behind(report.front_max_mm, grant.train.vehicle.length_mm)
        if is_behind and self.blocks.zone_at(held.route, held.safe_rear_mm):
            is_behind = False
        held.is_astray = is_behind or held.is_beyond(report.front_min_mm)
        if held.is_astray:
            self.authorities.hold_up_to(held, report.front_max_mm)
        return not held.is_astray

    def take_answer(self, now_ms: int, grant: Grant, report: PositionReport) -> bool | None:
        """Whether a train has given track back, once a report shows that it heard the request."""
        asked_mm, asked_ms = grant.give_back_mm, grant.asked_ms
        if asked_mm is None or asked_ms is None or not asked_ms <= report.answers_ms <= now_ms:
            return None
        grant.give_back_mm = grant.asked_ms = None
        if is_given := report.limit_mm is not None and report.limit_mm <= asked_mm:
            grant.held.stop_limit_mm = min(asked_mm, grant.held.stop_limit_mm)
        return is_given

    def follow(self, grant: Grant, report: PositionReport, routed_to_mm: int) -> bool:
        """Move a holding on by a report that is believed. True if its rear has moved."""
        held, grant.entry_mm = grant.held, None
        if report.limit_mm is not None and report.limit_mm <= held.stop_limit_mm:
            self.authorities.trim(held, report.front_max_mm)
            if not grant.is_settled:
                grant.is_settled = True
                self.unsettled.discard(held.train)
        self.authorities.hold_up_to(held, min(report.front_max_mm, routed_to_mm))
        rear_mm = safe_rear_mm(whole_at_mm(report), grant.train.vehicle.length_mm)
        if self._has_blocks:
            rear_mm = self.blocks.reported_rear_mm(held.route, rear_mm)
        return _move_rear(held, rear_mm)

    def read_circuits(self, now_ms: int, grant: Grant, inputs: int) -> bool:
        """Move a holding on by the track circuits. True if its rear has moved."""
        train, seen = grant.train, grant.circuits
        if grant.entry_mm is not None:
            if not self.blocks.shows_front(grant.held, train.front_mm, inputs):
                return False
            grant.entry_mm = None
        known_mm = max(
            train.report.front_min_mm if train.report else 0,
            seen.front.from_mm if seen and seen.front else 0,
        )
        whole_mm = whole_at_mm(train.report) if train.report else 0
        is_whole = not train.report or whole_mm == train.report.front_min_mm
        beyond_mm, timeout_ms = grant.held.stop_limit_mm, self._config.radio_timeout_ms
        if train.report and train.heard(now_ms - timeout_ms):
            run_mm = abs(train.report.speed_mm_s) * timeout_ms // 1000
            beyond_mm = min(beyond_mm, train.report.front_max_mm + run_mm)
        known = KnownFront(known_mm, whole_mm, is_whole, beyond_mm)
        grant.circuits = self.blocks.read(grant.held, train.vehicle.length_mm, known, inputs)
        if has_moved := _move_rear(grant.held, grant.circuits.safe_rear_mm):
            self.authorities.put(grant.held)
        return has_moved

    def asked_mm(self, grant: Grant) -> int:
        """The stop limit that a train would like. Under fixed blocks, it is at a signal."""
        train, held, seen = grant.train, grant.held, grant.circuits
        if grant.entry_mm is not None:
            return grant.entry_mm
        asked_mm = train.report.front_max_mm + train.report.reach_mm if train.report else 0
        if not self._has_blocks or not train.vehicle.reach_mm:
            return asked_mm
        if seen is None:
            return held.stop_limit_mm
        if seen.front:
            told_mm = self.blocks.next_told_mm(held.route, seen.front)
            asked_mm = max(asked_mm, told_mm + train.vehicle.reach_mm)
        short_mm = ROLLBACK_MM + self._margin_mm
        if asked_mm and (block := self.blocks.block_at(held.route, asked_mm + short_mm)):
            asked_mm = block.to_mm - short_mm
        return asked_mm

    def wanted_mm(self, grant: Grant, asked_mm: int, halts_mm: list[int]) -> int:
        """How much of that it may try for, given where it must halt and any failed block."""
        held, seen = grant.held, grant.circuits
        if seen and seen.obstacle and seen.obstacle.from_mm < held.stop_limit_mm:
            halts_mm.append(seen.obstacle.from_mm)
        grant.halt_mm = min(halts_mm) if halts_mm else None
        if held.is_astray or grant.give_back_mm is not None or self.is_frozen:
            return held.stop_limit_mm
        return asked_mm if grant.halt_mm is None else min(asked_mm, grant.halt_mm)

    def extend(
        self, grant: Grant, plan: Plan, wishes_mm: tuple[int, int], allowed: Allowed, is_heard: bool
    ) -> None:
        """Grant what can be of what is asked and wanted. An unheard train gets no radio track."""
        held, (asked_mm, wanted_mm) = grant.held, wishes_mm
        limit_mm = free_mm = self._free_mm(grant, plan, wanted_mm)
        if allowed.route_mm is not None:
            limit_mm = min(limit_mm, allowed.route_mm)
        grant.is_held_up = max(limit_mm, held.stop_limit_mm) < asked_mm
        if allowed.crossing_mm is not None:
            limit_mm = min(limit_mm, allowed.crossing_mm)
        if self._has_paths:
            limit_mm = min(limit_mm, self._described_mm(grant, plan, asked_mm))
        limit_mm = max(limit_mm, held.stop_limit_mm)
        self.authorities.grant(held, min(limit_mm, self._served_mm(grant, limit_mm, is_heard)))

        grant.obstacle, grant.beyond_mm = Obstacle.OTHER, None
        if held.stop_limit_mm >= plan.end_mm:
            grant.obstacle = Obstacle.END_OF_ROUTE
        elif held.stop_limit_mm == allowed.route_mm and allowed.is_at_points:
            grant.obstacle, grant.beyond_mm = Obstacle.POINTS, max(free_mm, held.stop_limit_mm)

    def path_ahead(self, grant: Grant, plan: Plan) -> PathAhead | None:
        """What goes with a train's stop limit, where routes differ."""
        if self._has_paths and grant.described is not plan:
            self._described_mm(grant, plan, grant.held.stop_limit_mm)
        return grant.ahead

    def _described_mm(self, grant: Grant, plan: Plan, wanted_mm: int) -> int:
        """No stop limit passes the end of the path that goes with it."""
        held = grant.held
        if (
            grant.described is not plan
            or not grant.ahead
            or is_spent(grant.ahead, held.route, wanted_mm)
        ):
            held_mm, zones_mm = (
                (held.safe_rear_mm, held.stop_limit_mm),
                self.blocks.zones_mm(held.route),
            )
            grant.ahead = describe(held.route, plan.trip.stops, zones_mm, held_mm, wanted_mm)
            grant.described = plan
        return grant.ahead.to_mm if grant.ahead else 0

    def _free_mm(self, grant: Grant, plan: Plan, wanted_mm: int) -> int:
        """Up to `wanted_mm`, and the margin short of any other train and any occupied block."""
        held, margin_mm = grant.held, self._margin_mm
        within_mm = wanted_mm + margin_mm
        if self._has_blocks and (block := self.blocks.block_at(held.route, within_mm)):
            within_mm = block.to_mm
        obstacle_mm = self.authorities.obstacle_mm(held, within_mm)
        if obstacle_mm is not None:
            if self._has_blocks and self.blocks.block_at(held.route, obstacle_mm + ROLLBACK_MM):
                limit_mm = plan.short_of(self.blocks.behind_mm(held.route, obstacle_mm), margin_mm)
            else:
                limit_mm = obstacle_mm - margin_mm
            wanted_mm = min(wanted_mm, limit_mm)
        if grant.circuits and (occupied := grant.circuits.obstacle):
            wanted_mm = min(wanted_mm, plan.short_of(occupied.from_mm - ROLLBACK_MM, margin_mm))
        return wanted_mm

    def _served_mm(self, grant: Grant, wanted_mm: int, is_heard: bool) -> int:
        """How far the train can be told of its limit: by its slots, and through the track."""
        held = grant.held
        may_book = is_heard or grant.entry_mm is not None
        served_mm = max((self.book(grant, wanted_mm) or 0) if may_book else 0, held.stop_limit_mm)
        if self._has_blocks and (zone_mm := self.blocks.zone_at(held.route, served_mm)):
            return zone_mm[1]
        return served_mm

    def _follows(self, one: int, other: int) -> bool:
        """None follows a train that is not on the track yet."""
        if other not in self.by_train:
            return False
        first, second = self.by_train[other].held, self.by_train[one].held
        shift_mm = second.route.shift_from(first.route, first.safe_rear_mm, second.safe_rear_mm)
        return shift_mm is not None and second.safe_rear_mm < first.safe_rear_mm + shift_mm


def _move_rear(held: Authority, rear_mm: int) -> bool:
    if has_moved := rear_mm > held.safe_rear_mm:
        held.safe_rear_mm = rear_mm
    return has_moved
