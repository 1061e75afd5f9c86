"""The wayside's decisions: it takes reports, inputs and orders, and says what to tell a train."""

from collections.abc import Mapping
from typing import assert_never

from hal._journal import Journal
from hal.radio import TRIPS, PositionReport, StopLimit
from wayside._config import WaysideConfig
from wayside._controller.admissions import Admissions
from wayside._controller.limits import Limits
from wayside._crossings import Crossings
from wayside._orders import (
    Admit,
    ChangeEnds,
    ConfirmLine,
    Lift,
    OnSight,
    Order,
    Remove,
    Reroute,
    SpeedLimit,
    StopArea,
    StopTrain,
)
from wayside._state import State
from wayside._train import Train
from wayside.separation._authority import safe_rear_mm

#: From one report to the next.
_GAINING_MM_S = 150


class Traffic:
    """Silence frees no track, though a track circuit may. An unconfirmed line grants nothing."""

    def __init__(
        self, now_ms: int, config: WaysideConfig, records: Mapping[str, str], journal: Journal
    ) -> None:
        self.state = State(now_ms, config, records, journal)
        self._admissions = Admissions(self.state)
        self._limits = Limits(self.state)
        self.crossings = Crossings(now_ms, self.state)
        self._has_blocks = bool(config.layout.zones)
        self._reviewed: tuple[int | None, int] | None = None

    def take_inputs(self, inputs: int) -> None:
        """Take the levels of the board's lines."""
        self.state.inputs = inputs
        self.state.points.read(inputs)

    def watch_crossings(self, now_ms: int) -> None:
        """Work the level crossings. No stop limit may be extended in a cycle before this."""
        for train in self.crossings.watch(now_ms):
            self._review(now_ms, train)
            self.state.urgent.add(train.number)

    def take_report(self, now_ms: int, train: Train, report: PositionReport, sent_ms: int) -> None:
        """Move a train's authority on, unless it is not known to be where it says."""
        state, held, last = self.state, train.held, train.report
        if report.trip != train.trip % TRIPS or not self._is_plausible(train, report):
            return
        if last and report.limits_missed not in (last.limits_missed, 0):
            detail = "a temporary speed limit came too close to be met; it brakes down to it"
            state.journal.note("limit_too_close", train.number, detail)
        train.is_gaining = not last or report.speed_mm_s > last.speed_mm_s + _GAINING_MM_S
        was_unheard = now_ms - train.heard_ms > state.config.radio_timeout_ms
        train.report, train.heard_ms, train.sent_after_ms = report, now_ms, sent_ms
        middle_mm = (report.front_min_mm + report.front_max_mm) // 2
        train.front_mm = min(max(middle_mm, 0), held.route.network.length_mm)
        if train.change:
            state.changes.take_answer(now_ms, train, report)
        if was_unheard:
            state.changes.hear_again(train)
        if report.limit_mm is not None and report.limit_mm <= held.stop_limit_mm:
            state.authorities.trim(held, report.front_max_mm)
            if not train.is_settled:
                self._settle(train)
        state.authorities.hold_up_to(held, min(report.front_max_mm, train.routed_to_mm))
        rear_mm = safe_rear_mm(report.front_min_mm, train.vehicle.length_mm)
        if self._has_blocks:
            rear_mm = state.blocks.reported_rear_mm(held.route.direction, rear_mm)
        self._move_rear(train, rear_mm)
        self._review(now_ms, train)
        state.urgent.add(train.number)

    def review(self, now_ms: int) -> None:
        """Look at every train again, if an input or a lock has changed."""
        state = self.state
        while (
            self._reviewed != (state.inputs, state.locks.version)
            or now_ms <= state.points.settled_ms
        ):
            self._reviewed = (state.inputs, state.locks.version)
            for train in state.trains.values():
                self._read_circuits(train)
            if state.changes.may_deadlock and not state.unsettled:
                state.changes.untangle()
            for train in state.dispatcher.in_turn():
                self._review(now_ms, train)
            if self._reviewed == (state.inputs, state.locks.version):
                return

    def instruct(self, now_ms: int, train: Train) -> tuple[StopLimit, tuple[int, ...]] | None:
        """What to tell a train now, and the base stations to send it. None if it is astray."""
        state, held, change = self.state, train.held, train.change
        speed_mm_s = train.report.speed_mm_s if train.report else 0
        radio = state.slots.plan(
            train.number, held.route.direction, train.front_mm, speed_mm_s, train.is_searching
        )
        state.remember(train)
        if train.is_astray:
            return None
        if change and change.give_back_mm is not None and change.asked_ms is None:
            change.asked_ms = now_ms
        is_halted = train.halt_mm is not None and train.halt_mm < held.stop_limit_mm
        restrictions = train.plan.restrictions
        if train.holds:
            restrictions = restrictions + [hold.restriction for hold in train.holds.values()]
        message = StopLimit(
            train.trip % TRIPS,
            now_ms,
            held.stop_limit_mm,
            train.obstacle,
            train.beyond_mm,
            train.halt_mm if is_halted else None,
            change.give_back_mm if change else None,
            radio.station,
            radio.next_station,
            radio.handover_mm,
            state.standing.restrictions(held, restrictions),
        )
        return message, radio.senders

    def take_failures(self, failed: frozenset[int]) -> None:
        """Book every train anew on the stations that work, the foremost first."""
        state = self.state
        for station in sorted(failed ^ state.slots.failed):
            kind = "base_station_down" if station in failed else "base_station_up"
            state.journal.note(kind, None, f"base station {station}")
        state.slots.set_failed(failed)
        for train in sorted(state.trains.values(), key=lambda train: -train.front_mm):
            state.book(train, train.held.stop_limit_mm)
        state.urgent.update(state.trains)

    def obey(self, now_ms: int, order: Order) -> str | None:
        """Carry out an order, or say why not."""
        state = self.state
        match order:
            case Admit():
                return self._admissions.admit(order)
            case ChangeEnds():
                return self._admissions.change_ends(now_ms, order)
            case Remove():
                return self._admissions.remove(now_ms, order.train)
            case ConfirmLine():
                return self._admissions.confirm(now_ms, order)
            case OnSight():
                return self._admissions.sight(now_ms, order)
            case Reroute():
                if order.train not in state.trains:
                    return "it is not on the track"
                return state.changes.order(state.trains[order.train], order.via)
            case Lift():
                if state.standing.by_id.pop(order.id, None) is None:
                    return f"no order {order.id!r} is in force"
                state.records.lift(order.id)
            case SpeedLimit() | StopTrain() | StopArea():
                if state.standing.by_id.setdefault(order.id, order) != order:
                    return f"another order {order.id!r} is in force"
                state.records.impose(order)
            case _:
                assert_never(order)
        if (blocked := state.standing.blocked()) != state.changes.blocked:
            state.changes.avoid(blocked)
        state.urgent.update(state.trains)
        self._reviewed = None
        return None

    def record_changes(self) -> None:
        """Have each route that has changed made durable, and its train told."""
        state = self.state
        while state.changes.changed:
            train = state.trains[state.changes.changed.pop()]
            state.authorities.put(train.held)
            state.records.enter(train)
            state.remember(train)
            state.urgent.add(train.number)

    def _review(self, now_ms: int, train: Train) -> None:
        held = train.held
        before = (held.stop_limit_mm, train.halt_mm, train.routed_to_mm)
        if train.change:
            self.state.changes.retry(now_ms, train)
        self._limits.extend(now_ms, train)
        if before != (held.stop_limit_mm, train.halt_mm, train.routed_to_mm):
            self.state.urgent.add(train.number)

    def _read_circuits(self, train: Train) -> None:
        state, seen = self.state, train.circuits
        if not self._has_blocks or state.inputs is None:
            return
        known_mm = max(
            train.report.front_min_mm if train.report else 0,
            seen.front.from_mm if seen and seen.front else 0,
        )
        seen = train.circuits = state.blocks.read(
            train.held, train.vehicle.length_mm, known_mm, state.inputs
        )
        if self._move_rear(train, seen.safe_rear_mm):
            state.authorities.put(train.held)
            state.remember(train)

    def _move_rear(self, train: Train, rear_mm: int) -> bool:
        if rear_mm <= train.held.safe_rear_mm:
            return False
        train.held.safe_rear_mm = rear_mm
        if len(train.locks) > 1:
            self.state.locks.update(train)
        return True

    def _settle(self, train: Train) -> None:
        train.is_settled = True
        self.state.unsettled.discard(train.number)
        self.state.changes.may_deadlock = True
        self.state.locks.version += 1

    def _is_plausible(self, train: Train, report: PositionReport) -> bool:
        """A train that says it is outside what it holds has overrun, or has lost its place.

        Track circuits can be ahead of a report, so where they free track, it is not held to that.
        """
        state, held = self.state, train.held
        is_behind = held.is_behind(report.front_max_mm, train.vehicle.length_mm)
        if is_behind and state.blocks.zone_at(held.route.direction, held.safe_rear_mm):
            is_behind = False
        if not is_behind and not held.is_beyond(report.front_min_mm):
            train.is_astray = False
            return True
        state.authorities.hold_up_to(held, report.front_max_mm)
        train.routed_to_mm = max(train.routed_to_mm, train.plan.gate_from(held.held_to_mm))
        state.locks.update(train)
        state.remember(train)
        if not train.is_astray:
            train.is_astray = True
            detail = "it reports a place outside its authority, and gets no further stop limit"
            state.journal.note("train_astray", train.number, detail)
        return False
