"""Takes reports, inputs and orders through the three layers, and says what to tell a train."""

from collections.abc import Mapping
from typing import assert_never

from hal._journal import Journal
from hal.radio import TRIPS, PositionReport, StopLimit
from wayside._config import WaysideConfig
from wayside._controller.admissions import Admissions
from wayside._controller.layers import Layers
from wayside._orders import (
    Admit,
    ChangeEnds,
    ConfirmLine,
    Lift,
    LowAdhesion,
    OnSight,
    Order,
    Remove,
    Reroute,
    SpeedLimit,
    Standing,
    StopArea,
    StopTrain,
)
from wayside._records import Entry
from wayside.separation._limits import Allowed

#: From one report to the next.
_GAINING_MM_S = 150


class Traffic:
    """An unconfirmed line grants nothing."""

    def __init__(
        self, now_ms: int, config: WaysideConfig, records: Mapping[str, str], journal: Journal
    ) -> None:
        self._config, self._journal = config, journal
        self.layers = Layers(now_ms, config, records, journal)
        self._admissions = Admissions(now_ms, config, self.layers)
        network = config.layout.network
        self._has_blocks = bool(config.layout.zones)
        self._has_gates = bool(network.nodes or network.gauntlets)
        self._reviewed: tuple[int | None, int] | None = None
        #: The board's inputs, or None while it may still be starting.
        self.inputs: int | None = None
        #: Trains that are to be told something without waiting for their next report.
        self.urgent: set[int] = set()

    def take_inputs(self, inputs: int) -> None:
        """Take the levels of the board's lines."""
        self.inputs = inputs
        self.layers.interlocking.points.read(inputs)

    def watch_crossings(self, now_ms: int) -> None:
        """Work the level crossings. No stop limit may be extended in a cycle before this."""
        layers = self.layers
        trains = (
            (grant, service.route, layers.dispatcher.intention(service))
            for service, _, grant in layers.entries.values()
        )
        in_doubt = bool(layers.separation.unsettled) or not layers.records.is_confirmed
        for number in layers.crossings.watch(now_ms, self.inputs or 0, trains, in_doubt):
            self._review(now_ms, layers.entries[number])
            self.urgent.add(number)

    def take_report(self, now_ms: int, entry: Entry, report: PositionReport, sent_ms: int) -> None:
        """Move a train's authority on, unless it is not known to be where it says."""
        layers, (service, _, grant) = self.layers, entry
        train, last, changes = grant.train, grant.train.report, layers.dispatcher.changes
        if report.trip != train.trip % TRIPS:
            return
        self._take_alarms(entry, report)
        if not self._is_plausible(entry, report):
            return
        if last and report.limits_missed not in (last.limits_missed, 0):
            detail = "a temporary speed limit came too close to be met; it brakes down to it"
            self._journal.note("limit_too_close", train.number, detail)
        train.is_gaining = not last or report.speed_mm_s > last.speed_mm_s + _GAINING_MM_S
        was_unheard = now_ms - train.heard_ms > self._config.radio_timeout_ms
        train.report, train.heard_ms, train.sent_after_ms = report, now_ms, sent_ms
        middle_mm = (report.front_min_mm + report.front_max_mm) // 2
        train.front_mm = min(max(middle_mm, 0), grant.held.route.network.mirror_mm)
        service.hear(now_ms)
        if (is_given_back := layers.separation.take_answer(now_ms, grant, report)) is not None:
            layers.panel.changed.add(train.number)
            changes.take_answer(service, is_given_back)
        if was_unheard:
            changes.hear_again(service)
        was_settled = grant.is_settled
        if layers.separation.follow(grant, report, service.route.routed_to_mm):
            layers.interlocking.follow(service.route)
        if self._has_blocks and self._read_circuits(now_ms, entry):
            self._reviewed = None
        if grant.is_settled and not was_settled:
            changes.may_deadlock, self._reviewed = True, None
            layers.dispatcher.setter.think_again()
        self._review(now_ms, entry)
        self.urgent.add(train.number)

    def review(self, now_ms: int) -> None:
        """Look at every train again, if an input, a lock or the plan has changed."""
        layers, panel = self.layers, self.layers.panel
        dispatcher, points = layers.dispatcher, layers.interlocking.points
        if not layers.separation.is_frozen:
            dispatcher.work(now_ms)
        while self._reviewed != (self.inputs, panel.version) or now_ms <= points.settled_ms:
            self._reviewed = (self.inputs, panel.version)
            for entry in layers.entries.values() if self._has_blocks else ():
                self._read_circuits(now_ms, entry)
            if dispatcher.changes.may_deadlock and not layers.separation.unsettled:
                dispatcher.changes.untangle()
            for number in dict.fromkeys([*dispatcher.setter.waiting(), *layers.entries]):
                self._review(now_ms, layers.entries[number])
            if self._reviewed == (self.inputs, panel.version):
                return

    def instruct(self, now_ms: int, entry: Entry) -> tuple[StopLimit, tuple[int, ...]] | None:
        """What to tell a train now, and the base stations to send it. None if it is astray."""
        layers, (service, comer, grant) = self.layers, entry
        train, held, plan = grant.train, grant.held, service.route.plan
        speed_mm_s = train.report.speed_mm_s if train.report else 0
        radio = layers.separation.slots.plan(
            train.number, held.route, train.front_mm, speed_mm_s, train.is_searching
        )
        layers.remember(entry)
        if held.is_astray:
            return None
        if grant.give_back_mm is not None and grant.asked_ms is None:
            grant.asked_ms = now_ms
        is_halted = grant.halt_mm is not None and grant.halt_mm < held.stop_limit_mm
        restrictions = plan.restrictions
        if comer.holds:
            restrictions = restrictions + [hold.restriction for hold in comer.holds.values()]
        message = StopLimit(
            train.trip % TRIPS,
            now_ms,
            held.stop_limit_mm,
            grant.obstacle,
            grant.beyond_mm,
            grant.halt_mm if is_halted else None,
            grant.give_back_mm,
            radio.station,
            radio.next_station,
            radio.handover_mm,
            layers.standing.restrictions(held, restrictions),
            layers.separation.path_ahead(grant, plan),
            layers.standing.low_adhesion(held),
        )
        return message, radio.senders

    def take_failures(self, failed: frozenset[int]) -> None:
        """Book every train anew on the stations that work, the foremost first."""
        separation = self.layers.separation
        for station in sorted(failed ^ separation.slots.failed):
            kind = "base_station_down" if station in failed else "base_station_up"
            self._journal.note(kind, None, f"base station {station}")
        separation.slots.set_failed(failed)
        for grant in sorted(separation.by_train.values(), key=lambda grant: -grant.train.front_mm):
            separation.book(grant, grant.held.stop_limit_mm)
        self.urgent.update(separation.by_train)

    def obey(self, now_ms: int, order: Order) -> str | None:
        """Carry out an order, or say why not."""
        dispatcher = self.layers.dispatcher
        match order:
            case Admit():
                return self._admit(now_ms, order)
            case ChangeEnds():
                return self._admissions.change_ends(now_ms, order)
            case Remove():
                return self._admissions.remove(now_ms, order.train)
            case ConfirmLine():
                return self._admissions.confirm(now_ms, order)
            case OnSight():
                return self._admissions.sight(now_ms, order)
            case Reroute():
                if order.train not in dispatcher.services:
                    return "it is not on the track"
                return dispatcher.changes.order(dispatcher.services[order.train], order.via)
            case Lift() | SpeedLimit() | LowAdhesion() | StopTrain() | StopArea():
                return self._stand(order)
            case _:
                assert_never(order)

    def record_changes(self) -> None:
        """Have each route that has changed made durable, and its train told."""
        layers = self.layers
        while layers.panel.changed:
            number = layers.panel.changed.pop()
            layers.record(layers.entries[number])
            self.urgent.add(number)

    def _take_alarms(self, entry: Entry, report: PositionReport) -> None:
        """Others are halted for a train that may overrun, whether or not it can be placed."""
        overruns, train = self.layers.separation.overruns, entry.grant.train
        was_a_danger = train.number in overruns.by_train
        if overruns.take(entry.grant.held, report):
            self._reviewed = None
        if report.may_overrun and not was_a_danger:
            detail = "it may pass its stop limit, so the trains that it could meet are halted"
            self._journal.note("overrun_feared", train.number, detail)
        if report.has_parted and not (train.report and train.report.has_parted):
            detail = "it is not whole, so the track behind it stays held"
            self._journal.note("train_parted", train.number, detail)

    def _read_circuits(self, now_ms: int, entry: Entry) -> bool:
        """True if that has freed track."""
        layers, grant = self.layers, entry.grant
        was_missing = grant.circuits is not None and grant.circuits.is_missing
        if has_moved := layers.separation.read_circuits(now_ms, grant, self.inputs or 0):
            layers.interlocking.follow(entry.service.route)
            layers.remember(entry)
        if grant.circuits and grant.circuits.is_missing and not was_missing and grant.train.report:
            detail = "no track circuit shows it, and its track stays held"
            self._journal.note("train_vanished", grant.train.number, detail)
        return has_moved

    def _admit(self, now_ms: int, order: Admit) -> str | None:
        """The way of a train that enters at speed is made ready each time that it is asked for."""
        refusal = self._admissions.admit(now_ms, order, self.inputs or 0)
        entry = self.layers.entries.get(order.train)
        if refusal and entry and entry.grant.entry_mm and self.inputs is not None:
            self._review(now_ms, entry)
            self.layers.remember(entry)
            return self._admissions.admit(now_ms, order, self.inputs)
        return refusal

    def _stand(self, order: Standing | Lift) -> str | None:
        layers, by_id = self.layers, self.layers.standing.by_id
        if isinstance(order, Lift):
            if by_id.pop(order.id, None) is None:
                return f"no order {order.id!r} is in force"
            layers.records.lift(order.id)
        elif by_id.setdefault(order.id, order) != order:
            return f"another order {order.id!r} is in force"
        else:
            layers.records.impose(order)
        if (blocked := layers.standing.blocked()) != list(layers.dispatcher.changes.blocked):
            layers.dispatcher.changes.avoid(blocked)
        self.urgent.update(layers.entries)
        self._reviewed = None
        return None

    def _review(self, now_ms: int, entry: Entry) -> None:
        """Dispatching asks for a route, the interlocking allows a limit, separation grants it."""
        layers, config, (service, comer, grant) = self.layers, self._config, entry
        route, held, separation = service.route, grant.held, layers.separation
        before = (held.stop_limit_mm, grant.halt_mm, route.routed_to_mm)
        if service.change:
            layers.dispatcher.changes.retry(now_ms, service, service.change)
        heard = grant.train.heard(now_ms - config.radio_timeout_ms)
        asked_mm = min(separation.asked_mm(grant), route.plan.end_mm)
        wanted_mm = separation.wanted_mm(grant, asked_mm, self._halts_mm(entry))
        if service.change:
            wanted_mm = min(wanted_mm, service.change.gate_mm - config.points_margin_mm)
        route_mm, is_at_points = None, False
        if self._has_gates and wanted_mm > held.stop_limit_mm:
            clear_mm = wanted_mm + max(config.margin_mm, config.points_margin_mm)
            layers.dispatcher.setter.set_routes(
                service, clear_mm, heard.next_stop_mm if heard else None
            )
            route_mm, is_at_points = layers.interlocking.points.limit_mm(now_ms, route, config)
        crossing_mm = (
            layers.crossings.limit_mm(comer, grant, route.plan) if config.layout.crossings else None
        )
        allowed = Allowed(route_mm, is_at_points, crossing_mm)
        separation.extend(grant, route.plan, (asked_mm, wanted_mm), allowed, bool(heard))
        if before != (held.stop_limit_mm, grant.halt_mm, route.routed_to_mm):
            self.urgent.add(held.train)

    def _halts_mm(self, entry: Entry) -> list[int]:
        """A stop order; or, in what it holds, a fault of points or of a crossing."""
        layers, (service, comer, grant) = self.layers, entry
        halts_mm = [] if comer.halt_mm is None else [comer.halt_mm]
        if layers.standing.by_id:
            held = grant.held
            halts_mm += layers.standing.halts_mm(held.train, held.route, held.safe_rear_mm)
        if (overruns := layers.separation.overruns).by_train:
            halts_mm += overruns.halts_mm(grant.held, grant.train.front_mm)
        if self._has_gates:
            halts_mm += layers.interlocking.points.halts_mm(service.route)
        return halts_mm

    def _is_plausible(self, entry: Entry, report: PositionReport) -> bool:
        layers, held = self.layers, entry.grant.held
        was_astray = held.is_astray
        if layers.separation.believes(entry.grant, report):
            return True
        layers.interlocking.lock_under(entry.service.route, held.held_to_mm)
        layers.remember(entry)
        if not was_astray:
            detail = "it reports a place outside its authority, and gets no further stop limit"
            self._journal.note("train_astray", held.train, detail)
        return False
