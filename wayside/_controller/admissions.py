"""Trains come onto the track, change ends, and leave it."""

from collections.abc import Sequence
from functools import lru_cache

from railway._stock import ROLLBACK_MM
from railway._track import Route, Stretch
from wayside._orders import (
    CONFIRMED,
    ON_TRACK,
    SIGHTING_MM,
    TOO_SOON,
    Admit,
    ChangeEnds,
    ConfirmLine,
    OnSight,
    Vehicle,
)
from wayside._radio import Booking
from wayside._state import State
from wayside._train import SeenStanding, Train
from wayside.interlocking._plan import Plan, make_plans
from wayside.separation._authority import Authorities, Authority

#: A train that has reported more than this is not taken to be standing.
_MOVING_MM_S = 100

_ENTRIES_KEPT = 64
_NO_ROUTE = "no route leads from there to its stops"


class Admissions:
    """Each method carries out an order, or returns why not."""

    def __init__(self, state: State) -> None:
        self._state = state
        # A train that waits to be put on is asked for again and again.
        self._first_plans = lru_cache(_ENTRIES_KEPT)(self._plan_entry)

    def admit(self, entry: Admit) -> str | None:
        """Protect a place for a train, if nothing else may come there or be shut in by it."""
        state = self._state
        if not state.records.is_confirmed or state.is_frozen:
            return "the line is not confirmed"
        if entry.train in state.trains:
            return ON_TRACK
        train = self._standing(entry)
        if train is None:
            return _NO_ROUTE
        held = train.held
        if not state.authorities.is_clear(held, state.config.margin_mm):
            return "another train holds track there"
        if not state.blocks.are_clear(held, state.inputs or 0):
            return "a track circuit there is not clear"
        if not state.authorities.is_clear(state.blocks.whole(held), 0):
            return "another train is in that block"  # though its circuit may not show it yet
        if any(held.safe_rear_mm <= at_mm <= held.held_to_mm for at_mm in self._crossings_mm(held)):
            return "it would stand on a level crossing"
        halts_mm = state.standing.halts_mm(train.number, held.route, held.safe_rear_mm)
        if any(halt_mm < held.stop_limit_mm for halt_mm in halts_mm):
            return "a stop order is in force"
        if not state.dispatcher.take_in(train, is_turning=False):
            return "it would stand in the way of another train"
        if not self._has_slot(train):
            return "no base station has a slot for it"
        self._enter(train)
        return None

    def change_ends(self, now_ms: int, order: ChangeEnds) -> str | None:
        """Begin a train's next trip. It keeps only track that it held already."""
        state = self._state
        old = state.trains.get(order.train)
        if old and old.trip == order.trip:
            return ON_TRACK
        if old is None or old.trip + 1 != order.trip or len(old.plans) < 2:
            return "that is not its next trip"
        if refusal := "the line is not confirmed" if state.is_frozen else self._moving(now_ms, old):
            return refusal
        choices = self._turned(old, order)
        if not choices:
            return _NO_ROUTE
        state.locks.release(old)
        state.authorities.remove(old.held)
        is_clear = state.authorities.is_clear(choices[0].held, 0)
        new = next(
            (t for t in choices if is_clear and state.dispatcher.take_in(t, is_turning=True)), None
        )
        if new is None:
            state.locks.update(old)
            state.authorities.put(old.held)
            return "it would stand in the way of another train"
        booking = state.slots.by_train[old.number]
        state.drop(old)
        self._enter(new, booking)
        return None

    def remove(self, now_ms: int, number: int) -> str | None:
        """End the protection of a train that is being taken off the track."""
        if train := self._state.trains.get(number):
            if refusal := self._moving(now_ms, train):
                return refusal
            self._state.drop(train)
            self._state.records.leave(number)
        return None

    def sight(self, now_ms: int, order: OnSight) -> str | None:
        """Have a train told where it stands. Only its own reports free track, as ever."""
        state = self._state
        train = state.trains.get(order.train)
        if train is None:
            return "it is not on the track"
        if order.front_mm is None:
            return "the order does not say where it stands"
        if refusal := self._moving(now_ms, train):
            return refusal
        held = train.held
        is_heard = train.report and now_ms - train.heard_ms < state.config.radio_timeout_ms
        if not is_heard and not state.blocks.touches(held):
            return "it is out of touch"
        front_mm = held.route.direction.along(order.front_mm, held.route.network.length_mm)
        if not held.safe_rear_mm <= front_mm <= held.held_to_mm + SIGHTING_MM:
            return "that place is outside the track that it holds"
        train.seen_standing = SeenStanding(front_mm, now_ms)
        return None

    def confirm(self, now_ms: int, order: ConfirmLine) -> str | None:
        """Take an operator's word for all that is on the line."""
        state = self._state
        if state.records.is_confirmed:
            return CONFIRMED
        if order.trains and now_ms - state.started_ms < state.config.radio_timeout_ms:
            return TOO_SOON
        trial, found = Authorities(state.config.layout.network), dict[int, Train]()
        for entry in order.trains:
            train = self._standing(entry)
            if train is None:
                return _NO_ROUTE
            if entry.train in found or not trial.is_clear(train.held, 0):
                return "two of the trains overlap"
            trial.put(train.held)
            found[entry.train], train.is_settled = train, False
        for train in found.values():
            state.put(train, Booking())
        for train in sorted(found.values(), key=lambda train: -train.front_mm):
            state.authorities.hold_up_to(train.held, train.routed_to_mm)
            state.book(train, train.held.stop_limit_mm)
            self._record(train)
        state.records.confirm()
        return None

    def _standing(self, entry: Admit) -> Train | None:
        span_mm = (entry.front_min_mm - entry.vehicle.length_mm, entry.front_max_mm)
        plans = self._first_plans(entry, span_mm, tuple(self._state.changes.blocked))
        return (
            _at_rest(entry.train, entry.vehicle, entry.trip, [*plans], span_mm) if plans else None
        )

    def _plan_entry(
        self, entry: Admit, span_mm: tuple[int, int], blocked: Sequence[Stretch]
    ) -> list[Plan] | None:
        config, direction = self._state.config, entry.trips[0].direction
        ends_mm = (span_mm[0] - ROLLBACK_MM, span_mm[1])
        under = Route.under(config.layout.network, direction, entry.tracks, ends_mm)
        if under is None:
            return None
        return make_plans(under, entry.trips, entry.vehicle.length_mm, config, blocked)

    def _turned(self, old: Train, order: ChangeEnds) -> list[Train]:
        """With the best route as things are now, and with the one that was counted on."""
        held, route, planned = old.held, old.held.route, old.plans[1].route
        rear_mm = max(order.front_min_mm - old.vehicle.length_mm, held.safe_rear_mm)
        front_mm = min(order.front_max_mm, held.held_to_mm - ROLLBACK_MM)
        if front_mm <= rear_mm:
            return []
        network, segments = route.network, route.between(rear_mm, front_mm + ROLLBACK_MM)[::-1]
        under = Route(network, planned.direction, segments)
        state, trips = self._state, [plan.trip for plan in old.plans[1:]]
        length_mm = old.vehicle.length_mm
        choices = [make_plans(under, trips, length_mm, state.config, state.changes.blocked)]
        if segments[-1] in planned.segments:
            onward = planned.segments[planned.segments.index(segments[-1]) + 1 :]
            kept = Route(network, planned.direction, segments + onward)
            choices.append([Plan(kept, trips[0], state.config), *old.plans[2:]])
        span_mm = (network.length_mm - front_mm, network.length_mm - rear_mm)
        return [_at_rest(old.number, old.vehicle, order.trip, p, span_mm) for p in choices if p]

    def _crossings_mm(self, held: Authority) -> list[int]:
        layout = self._state.config.layout
        return [
            held.route.direction.along(c.at_mm, layout.line.length_mm) for c in layout.crossings
        ]

    def _has_slot(self, train: Train) -> bool:
        state, limit_mm = self._state, train.held.stop_limit_mm
        if state.blocks.zone_at(train.held.route.direction, limit_mm):
            return True
        state.slots.put(train.number, Booking())
        has_slot = (state.book(train, limit_mm) or 0) >= limit_mm
        state.slots.remove(train.number)
        return has_slot

    def _enter(self, train: Train, booking: Booking | None = None) -> None:
        self._state.put(train, booking or Booking())
        self._state.book(train, train.held.stop_limit_mm)
        self._record(train)

    def _record(self, train: Train) -> None:
        self._state.records.enter(train)
        self._state.remember(train)

    def _moving(self, now_ms: int, train: Train) -> str | None:
        state, report = self._state, train.report
        if (
            now_ms - (train.heard_ms if report else state.started_ms)
            < state.config.radio_timeout_ms
        ):
            if report is None:
                return "it has not been heard since the wayside started"
            if abs(report.speed_mm_s) > _MOVING_MM_S:
                return "it reports that it is moving"
        return None


def _at_rest(
    number: int, vehicle: Vehicle, trip: int, plans: list[Plan], span_mm: tuple[int, int]
) -> Train:
    held = Authority.standing(number, plans[0].route, *span_mm)
    middle_mm = (span_mm[0] + vehicle.length_mm + span_mm[1]) // 2
    front_mm = min(max(middle_mm, 0), held.stop_limit_mm)
    return Train(number, vehicle, trip, plans, held, front_mm, plans[0].gate_from(span_mm[1]))
