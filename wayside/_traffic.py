"""The wayside's decisions: who is on the track, how far each may go, and which orders hold."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import assert_never

from hal._events import Journal
from hal._radio.messages import PositionReport, Restriction, StopLimit
from railway._path import Paths
from wayside import _orders as orders
from wayside._authority import Authorities, Authority
from wayside._config import WaysideConfig
from wayside._handover import Booking, Slots
from wayside._memory import Memory
from wayside._standing import StandingOrders

#: A train that has reported more than this is not taken to be standing.
_MOVING_MM_S = 100


@dataclass(slots=True)
class _LastReport:
    time_ms: int
    speed_mm_s: int
    limits_missed: int
    searching: bool


class Traffic:
    """A train that says nothing keeps all that it holds. An unconfirmed line grants nothing."""

    def __init__(
        self, now_ms: int, config: WaysideConfig, records: Mapping[str, str], journal: Journal
    ) -> None:
        self._started_ms = now_ms
        self._config = config
        self._journal = journal
        self._paths = Paths(config.track)
        self._standing = StandingOrders()
        self._reports: dict[int, _LastReport] = {}
        self._astray: set[int] = set()
        self.authorities = Authorities(config.margin_mm)
        self.slots = Slots(config)
        self.memory = Memory(config.track, records)
        #: Trains that are to be told something without waiting for their next report.
        self.urgent: set[int] = set()
        for train, authority, booking in self.memory.recall_trains(self._paths):
            self.authorities.put(train, authority)
            self.slots.put(train, booking)
        self._standing.by_id = {order.id: order for order in self.memory.recall_orders()}

    def take_report(self, now_ms: int, train: int, report: PositionReport, searching: bool) -> bool:
        """Move a train's authority on. False if it is not known to be where it says."""
        held = self.authorities.by_train.get(train)
        low_mm = held.path.distance(report.front_min) if held else None
        if held is None or low_mm is None:
            return False
        high_mm = low_mm + report.doubt_mm
        if not self._is_plausible(train, low_mm, high_mm):
            return False
        its_limit_mm = held.path.distance(report.limit) if report.limit else None
        self.authorities.locate(train, low_mm, high_mm, its_limit_mm)
        self._note_report(now_ms, train, report, searching)

        wanted_mm = high_mm + report.reach_mm
        if self._standing.by_id:
            halt_mm = self._standing.halt_mm(train, held.path, held.safe_rear_mm)
            wanted_mm = wanted_mm if halt_mm is None else min(wanted_mm, halt_mm)
        free_mm = max(self.authorities.free_to_mm(train, wanted_mm), held.stop_limit_mm)
        served_mm = self._book(train, held, free_mm)
        self.authorities.grant(train, min(free_mm, served_mm or 0))
        return True

    def instruct(self, train: int) -> tuple[StopLimit, tuple[int, ...]] | None:
        """What to tell a train now, and through which stations. None if none can serve it."""
        held, last = self.authorities.by_train[train], self._reports.get(train)
        path, rear_mm = held.path, held.safe_rear_mm
        speed_mm_s, searching = (last.speed_mm_s, last.searching) if last else (0, False)
        plan = self.slots.plan(train, path, _on_path(held), speed_mm_s, searching)
        self.memory.hold(train, held, self.slots.by_train[train])
        if plan is None or train in self._astray:
            return None
        halt = None
        restrictions: tuple[Restriction, ...] = ()
        if self._standing.by_id:
            halt_mm = self._standing.halt_mm(train, path, rear_mm)
            if halt_mm is not None and halt_mm < held.stop_limit_mm:
                halt = path.position(halt_mm)
            restrictions = self._standing.restrictions(path, rear_mm, held.stop_limit_mm)
        handover = None if plan.handover_mm is None else path.position(plan.handover_mm)
        limit = path.position(held.stop_limit_mm)
        message = StopLimit(limit, halt, plan.station, plan.next_station, handover, restrictions)
        return message, plan.senders

    def take_failures(self, failed: frozenset[int]) -> None:
        """Book every train anew on the stations that work, the foremost first."""
        for station in sorted(failed ^ self.slots.failed):
            kind = "base_station_down" if station in failed else "base_station_up"
            self._journal.note(kind, None, f"base station {station}")
        self.slots.set_failed(failed)
        trains = self.authorities.by_train
        for train in sorted(trains, key=lambda train: -trains[train].front_mm):
            self._book(train, trains[train], trains[train].stop_limit_mm)
        self.urgent.update(trains)

    def obey(self, now_ms: int, order: orders.Order) -> str | None:
        """Carry out an order, or say why not."""
        match order:
            case orders.Admit():
                return self._admit(order)
            case orders.Remove():
                return self._remove(now_ms, order.train)
            case orders.ConfirmLine():
                return self._confirm(now_ms, order)
            case orders.Lift():
                if self._standing.by_id.pop(order.id, None) is None:
                    return f"no order {order.id!r} is in force"
                self.memory.lift(order.id)
            case orders.SpeedLimit() | orders.StopTrain() | orders.StopArea():
                if self._standing.by_id.setdefault(order.id, order) != order:
                    return f"another order {order.id!r} is in force"
                self.memory.impose(order)
            case _:
                assert_never(order)
        self.urgent.update(self.authorities.by_train)
        return None

    def _is_plausible(self, train: int, low_mm: int, high_mm: int) -> bool:
        """A train that says it is outside what it holds has overrun, or has lost its place."""
        held = self.authorities.by_train[train]
        if held.safe_rear_mm + held.length_mm <= high_mm and low_mm <= held.stop_limit_mm:
            self._astray.discard(train)
            return True
        self.authorities.hold_up_to(train, high_mm)
        self.memory.hold(train, held, self.slots.by_train[train])
        if train not in self._astray:
            self._astray.add(train)
            detail = "it reports a place outside its authority, and gets no further stop limit"
            self._journal.note("train_astray", train, detail)
        return False

    def _book(self, train: int, held: Authority, wanted_mm: int) -> int | None:
        served_mm = self.slots.book(train, held.path, _on_path(held), wanted_mm, self._is_behind)
        while self.slots.displaced:
            other = self.slots.displaced.pop()
            self.memory.hold(other, self.authorities.by_train[other], self.slots.by_train[other])
        return served_mm

    def _is_behind(self, one: int, other: int) -> bool:
        """Whether a train follows another. None follows a train that is not on the track yet."""
        first, second = self.authorities.by_train.get(other), self.authorities.by_train[one]
        if first is None:
            return False
        rear_mm = first.path.distance(second.path.position(second.safe_rear_mm))
        return rear_mm is not None and rear_mm < first.safe_rear_mm

    def _note_report(
        self, now_ms: int, train: int, report: PositionReport, searching: bool
    ) -> None:
        last = self._reports.get(train)
        if last and report.limits_missed not in (last.limits_missed, 0):
            detail = "a temporary speed limit came too close to be met; it brakes down to it"
            self._journal.note("limit_too_close", train, detail)
        self._reports[train] = _LastReport(
            now_ms, report.speed_mm_s, report.limits_missed, searching
        )

    def _authority_for(self, entry: orders.Admit) -> Authority:
        path = self._paths.over(entry.legs)
        return Authority.standing(path, entry.length_mm, entry.front_min_mm, entry.front_max_mm)

    def _admit(self, entry: orders.Admit) -> str | None:
        train, wanted = entry.train, self._authority_for(entry)
        if not self.memory.is_confirmed:
            return "the line is not confirmed"
        if train in self.authorities.by_train:
            return orders.ON_TRACK
        if not self.authorities.is_clear(wanted, self._config.margin_mm):
            return "another train holds track there"
        halt_mm = self._standing.halt_mm(train, wanted.path, wanted.safe_rear_mm)
        if halt_mm is not None and halt_mm < wanted.stop_limit_mm:
            return "a stop order is in force"
        self.slots.put(train, Booking())
        if (self._book(train, wanted, wanted.stop_limit_mm) or 0) < wanted.stop_limit_mm:
            self.slots.remove(train)
            return "no base station has a slot for it"
        self.authorities.put(train, wanted)
        self._remember(train)
        return None

    def _remove(self, now_ms: int, train: int) -> str | None:
        if train not in self.authorities.by_train:
            return None
        last = self._reports.get(train)
        if now_ms - (last.time_ms if last else self._started_ms) < self._config.radio_timeout_ms:
            if last is None:
                return "it has not been heard since the wayside started"
            if abs(last.speed_mm_s) > _MOVING_MM_S:
                return "it reports that it is moving"
        self.authorities.remove(train)
        self.slots.remove(train)
        self.memory.leave(train)
        self._reports.pop(train, None)
        self.urgent.discard(train)
        self._astray.discard(train)
        return None

    def _confirm(self, now_ms: int, order: orders.ConfirmLine) -> str | None:
        if self.memory.is_confirmed:
            return orders.CONFIRMED
        if order.trains and now_ms - self._started_ms < self._config.radio_timeout_ms:
            return orders.TOO_SOON
        confirmed = Authorities(self._config.margin_mm)
        for entry in order.trains:
            authority = self._authority_for(entry)
            if entry.train in confirmed.by_train or not confirmed.is_clear(authority, 0):
                return "two of the trains overlap"
            confirmed.put(entry.train, authority)
        self.authorities = confirmed
        for train, held in sorted(confirmed.by_train.items(), key=lambda item: -item[1].front_mm):
            confirmed.hold_up_to(train, held.path.length_mm)
            self.slots.put(train, Booking())
            self._book(train, held, held.stop_limit_mm)
            self._remember(train)
        self.memory.confirm()
        return None

    def _remember(self, train: int) -> None:
        held = self.authorities.by_train[train]
        self.memory.enter(train, held)
        self.memory.hold(train, held, self.slots.by_train[train])


def _on_path(held: Authority) -> int:
    """Where to look for a train's radio. A wide interval can have its middle off the path."""
    return min(max(held.front_mm, 0), held.path.length_mm)
