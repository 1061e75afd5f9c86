"""Trains come onto the track, change ends, and leave it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from railway._stock import ROLLBACK_MM
from railway._timetable import Trip, begun, placed
from railway._track import Route, Stretch
from wayside._config import WaysideConfig
from wayside._controller.layers import Layers
from wayside._crossings import Comer
from wayside._dispatching import Service, Standing
from wayside._orders import (
    CONFIRMED,
    ON_TRACK,
    SIGHTING_MM,
    TOO_SOON,
    Admit,
    ChangeEnds,
    ConfirmLine,
    OnSight,
)
from wayside._radio import Booking
from wayside._records import Entry
from wayside._train import MOVING_MM_S, SeenStanding, Train
from wayside.interlocking._locks import SetRoute
from wayside.interlocking._plan import Plan
from wayside.separation._authority import Authorities, Authority
from wayside.separation._limits import Grant

_NO_ROUTE = "no route leads from there to its stops"
_NOT_READY = "its way in is not free yet"
_IN_THE_WAY = "it would stand in the way of another train"


class Admissions:
    """Each method carries out an order, or returns why not."""

    def __init__(self, now_ms: int, config: WaysideConfig, layers: Layers) -> None:
        self._started_ms, self._config, self._layers = now_ms, config, layers

    def admit(self, now_ms: int, order: Admit, inputs: int) -> str | None:
        """Protect a place for a train, if nothing else may come there or be shut in by it."""
        layers = self._layers
        if not layers.records.is_confirmed or layers.separation.is_frozen:
            return "the line is not confirmed"
        if order.train in layers.entries:
            return (
                self._lets_in(layers.entries[order.train], order, inputs)
                if order.speed_mm_s
                else ON_TRACK
            )
        start, span_mm = self._under(order)
        first = self._first(_train_of(order), start, order.trips, span_mm) if start else None
        if start is None or first is None:
            return _NO_ROUTE
        held = first.route.held
        if refusal := layers.separation.why_not_there(held, inputs):
            return refusal
        crossings = self._config.layout.crossings_along(start)
        if any(held.safe_rear_mm <= at_mm <= held.held_to_mm for at_mm, _, _ in crossings):
            return "it would stand on a level crossing"
        halts_mm = layers.standing.halts_mm(order.train, held.route, held.safe_rear_mm)
        if any(halt_mm < held.stop_limit_mm for halt_mm in halts_mm):
            return "a stop order is in force"
        if layers.separation.overruns.endanger(held):
            return "a train that may overrun could reach it"
        run_in = replace(held, held_to_mm=max(order.stop_limit_mm or 0, held.held_to_mm))
        if order.speed_mm_s and layers.separation.why_not_there(run_in, inputs):
            return _NOT_READY
        standing = partial(self._coming, first.train, span_mm, order)
        if (entry := self._routed(now_ms, first, start, standing, None)) is None:
            return _IN_THE_WAY
        if not layers.separation.has_slot(entry.grant):
            return "no base station has a slot for it"
        entry.grant.held.held_to_mm = run_in.held_to_mm
        self._enter(entry, Booking())
        return self._lets_in(entry, order, inputs) if order.speed_mm_s else None

    def change_ends(self, now_ms: int, order: ChangeEnds) -> str | None:
        """Begin a train's next trip. It keeps only track that it held already."""
        layers = self._layers
        old = layers.entries.get(order.train)
        if old and old.grant.train.trip == order.trip:
            return ON_TRACK
        if old is None or old.grant.train.trip + 1 != order.trip or not old.service.later:
            return "that is not its next trip"
        if layers.separation.is_frozen:
            return "the line is not confirmed"
        if refusal := self._moving(now_ms, old.grant.train):
            return refusal
        held, vehicle, later = old.grant.held, old.grant.train.vehicle, old.service.later
        rear_mm = max(order.front_min_mm - vehicle.length_mm, held.safe_rear_mm)
        front_mm = min(order.front_max_mm, held.held_to_mm - ROLLBACK_MM)
        start, mirror_mm = (
            held.route.turned(rear_mm, front_mm + ROLLBACK_MM),
            held.route.network.mirror_mm,
        )
        span_mm = (mirror_mm - front_mm, mirror_mm - rear_mm)
        trips = [
            begun(later[0].trip, start, span_mm[0] + vehicle.length_mm),
            *(p.trip for p in later[1:]),
        ]
        train = Train(order.train, vehicle, order.trip, 0)
        if front_mm <= rear_mm or (first := self._first(train, start, trips, span_mm)) is None:
            return _NO_ROUTE
        booking = layers.separation.slots.by_train[order.train]
        layers.drop(order.train)
        is_clear = layers.separation.authorities.is_clear(first.route.held, 0)
        counted_on = self._counted_on(start, trips[0], later)
        standing = partial(_at_rest, train, span_mm)
        new = self._routed(now_ms, first, start, standing, counted_on) if is_clear else None
        if new is None:
            layers.put(old, booking)
            return _IN_THE_WAY
        self._enter(new, booking)
        return None

    def remove(self, now_ms: int, number: int) -> str | None:
        """End the protection of a train that is being taken off, or has run out by an open end."""
        if entry := self._layers.entries.get(number):
            route = entry.grant.held.route
            leg = route.legs[route.index_at(entry.grant.held.safe_rear_mm)]
            has_run_out = route.network.edges[leg.edge].is_outside and leg.sign > 0
            if not has_run_out and (refusal := self._moving(now_ms, entry.grant.train)):
                return refusal
            self._layers.drop(number)
            self._layers.records.leave(number)
        return None

    def sight(self, now_ms: int, order: OnSight) -> str | None:
        """Have a train told where it stands. Only its own reports free track, as ever."""
        if (entry := self._layers.entries.get(order.train)) is None:
            return "it is not on the track"
        train, held = entry.grant.train, entry.grant.held
        if order.front_mm is None:
            return "the order does not say where it stands"
        if refusal := self._moving(now_ms, train):
            return refusal
        is_heard = train.heard(now_ms - self._config.radio_timeout_ms)
        if not is_heard and not self._layers.separation.blocks.touches(held):
            return "it is out of touch"
        extents_mm = held.route.abreast(Stretch(order.track, order.front_mm, order.front_mm))
        places_mm = [
            mm for mm, _ in extents_mm if held.safe_rear_mm <= mm <= held.held_to_mm + SIGHTING_MM
        ]
        if len(places_mm) != 1 or not (order.track or held.route.network.is_uniform):
            return "that place is outside the track that it holds"
        train.seen_standing = SeenStanding(places_mm[0], now_ms)
        return None

    def confirm(self, now_ms: int, order: ConfirmLine) -> str | None:
        """Take an operator's word for all that is on the line."""
        layers = self._layers
        if layers.records.is_confirmed:
            return CONFIRMED
        if order.trains and now_ms - self._started_ms < self._config.radio_timeout_ms:
            return TOO_SOON
        trial, found = Authorities(self._config.layout), dict[int, Entry]()
        for each in order.trains:
            start, span_mm = self._under(each)
            service = self._first(_train_of(each), start, each.trips, span_mm) if start else None
            if service is None:
                return _NO_ROUTE
            if each.train in found or not trial.is_clear(service.route.held, 0):
                return "two of the trains overlap"
            trial.put(service.route.held)
            grant = Grant(service.train, service.route.held, is_settled=False)
            found[each.train] = Entry(service, Comer(), grant)
        for entry in found.values():
            layers.put(entry, Booking())
        for entry in sorted(found.values(), key=lambda entry: -entry.grant.train.front_mm):
            held = entry.grant.held
            layers.separation.authorities.hold_up_to(held, entry.service.route.routed_to_mm)
            layers.separation.book(entry.grant, held.stop_limit_mm)
            layers.record(entry)
        layers.records.confirm()
        return None

    def _lets_in(self, entry: Entry, order: Admit, inputs: int) -> str | None:
        """A train that comes in at speed has its place and its way made ready beforehand."""
        layers, grant, (start, span_mm) = self._layers, entry.grant, self._under(order)
        held, limit_mm = grant.held, order.stop_limit_mm or 0
        if grant.train.report:
            return ON_TRACK
        if (
            not start
            or not _begins(entry.service.route.plan, start)
            or held.safe_rear_mm > span_mm[0]
        ):
            layers.drop(order.train)  # a restart has let it be taken for one that is there
            layers.records.leave(order.train)
            return _NOT_READY
        grant.entry_mm = limit_mm
        slower = (
            r for r in layers.standing.restrictions(held, ()) if r.speed_mm_s < order.speed_mm_s
        )
        is_poor = any(each.from_mm <= limit_mm for each in layers.standing.low_adhesion(held))
        is_clear = layers.separation.blocks.are_clear(held, inputs)
        is_halted = grant.halt_mm is not None and grant.halt_mm < limit_mm
        is_free = is_clear and not is_halted and not is_poor
        is_ready = (
            is_free and held.stop_limit_mm >= limit_mm and all(r.from_mm > limit_mm for r in slower)
        )
        return None if is_ready else _NOT_READY

    def _under(self, order: Admit) -> tuple[Route | None, tuple[int, int]]:
        """The track under a train, and from where to where it may stand."""
        rear_mm, front_mm = order.front_min_mm - order.vehicle.length_mm, order.front_max_mm
        network, direction = self._config.layout.network, order.trips[0].direction
        ends_mm = (rear_mm - ROLLBACK_MM, order.stop_limit_mm or front_mm)
        return Route.under(network, direction, order.tracks, ends_mm, order.from_mm), (
            rear_mm,
            front_mm,
        )

    def _first(
        self, train: Train, start: Route, trips: Sequence[Trip], span_mm: tuple[int, int]
    ) -> Service | None:
        plans = self._layers.dispatcher.first_plans(start, trips, train.vehicle.length_mm)
        return _at_rest(train, span_mm, plans) if plans and _begins(plans[0], start) else None

    def _coming(
        self, train: Train, span_mm: tuple[int, int], order: Admit, plans: list[Plan]
    ) -> Service:
        """One that comes in at speed cannot use a part of its way in, so it locks all or none."""
        service, config = _at_rest(train, span_mm, plans), self._config
        if order.speed_mm_s:
            clear_mm = (order.stop_limit_mm or 0) + max(config.margin_mm, config.points_margin_mm)
            service.route.routed_to_mm = plans[0].gate_from(clear_mm)
        return service

    def _routed(
        self,
        now_ms: int,
        first: Service,
        start: Route,
        standing: Standing,
        counted_on: list[Plan] | None,
    ) -> Entry | None:
        """With the route that dispatching chooses, if the interlocking has that free."""
        chosen = self._layers.dispatcher.take_in(now_ms, first, start, standing, counted_on)
        if chosen is None or not _begins(chosen[0].route.plan, start):
            return None
        service = standing(chosen[0].plans)
        route = service.route
        route.routed_to_mm = max(route.routed_to_mm, route.plan.gate_from(chosen[1]))
        if not self._layers.interlocking.fits(route):
            return None
        return Entry(service, Comer(), Grant(service.train, route.held))

    def _counted_on(self, start: Route, trip: Trip, later: list[Plan]) -> list[Plan] | None:
        """The route that was planned for a trip, from where the train really stands."""
        legs = later[0].route.legs
        if start.legs[-1] not in legs:
            return None
        kept = start.then(legs[legs.index(start.legs[-1]) + 1 :])
        return [Plan(kept, placed(trip, kept), self._config), *later[1:]]

    def _enter(self, entry: Entry, booking: Booking) -> None:
        self._layers.put(entry, booking)
        self._layers.separation.book(entry.grant, entry.grant.held.stop_limit_mm)
        self._layers.record(entry)

    def _moving(self, now_ms: int, train: Train) -> str | None:
        report = train.report
        if (
            now_ms - (train.heard_ms if report else self._started_ms)
            < self._config.radio_timeout_ms
        ):
            if report is None:
                return "it has not been heard since the wayside started"
            if abs(report.speed_mm_s) > MOVING_MM_S:
                return "it reports that it is moving"
        return None


def _train_of(order: Admit) -> Train:
    return Train(order.train, order.vehicle, order.trip, 0)


def _begins(plan: Plan, start: Route) -> bool:
    return plan.route.legs[: len(start.legs)] == start.legs and plan.route.from_mm == start.from_mm


def _at_rest(train: Train, span_mm: tuple[int, int], plans: list[Plan]) -> Service:
    held = Authority.standing(train.number, plans[0].route, *span_mm)
    middle_mm = (span_mm[0] + train.vehicle.length_mm + span_mm[1]) // 2
    train.front_mm = min(max(middle_mm, 0), held.stop_limit_mm)
    return Service(train, SetRoute(held, plans[0], plans[0].gate_from(span_mm[1])), plans[1:])
