"""The people of the bench: they put trains on the track, take them off, and give the orders."""

from bisect import insort
from collections import deque
from typing import Protocol

from firmware_sim._plant import Body, tail_m
from hal._journal import Journal
from hil._rigs.evidence import Evidence, Imposed
from hil._rigs.on_sight import OnSightOperator
from hil._rigs.start_configs import Cab, admission, first_cab
from hil._rigs.trip_ends import LOOK_EVERY_MS, TripEnds, has_run_out
from hil._scenario import Scenario, Train
from railway._stock import ROLLBACK_MM
from railway._timetable import resumed
from railway._track import Route
from railway._units import milli
from wayside._control_room import ScheduledOrder
from wayside._orders import (
    ON_TRACK,
    TOO_SOON,
    Admit,
    ChangeEnds,
    ConfirmLine,
    Lift,
    OnSight,
    Order,
    Remove,
    Standing,
    WaysideDownError,
)

#: Walking the line, the operator finds each train's front to within this.
_SURVEY_MM = 1_000


class Railway(Protocol):
    """What the control room needs of a rig."""

    def tell_wayside(self, order: Order) -> str | None:
        """Give an order. Returns why it is refused, if it is."""

    def on_track(self) -> dict[int, Body]:
        """The trains that are there, by number."""

    def cab(self, number: int) -> Cab:
        """The one that leads a train now."""

    def claim_mm(self, number: int) -> tuple[int, int] | None:
        """The interval that a train's program shows, if it shows one."""

    def way(self, number: int) -> Route:
        """The way that a train has really come, and on as the points lie."""

    def put_on(self, cabs: list[Cab]) -> None:
        """Put trains on the track, and start their programs."""

    def change_ends(self, cab: Cab) -> None:
        """Shut one cab of a train down, and start the other."""

    def take_off(self, number: int) -> None:
        """Take a train off the track."""


class ControlRoom:
    """Whatever the wayside is not there to hear, or cannot do yet, is tried again."""

    def __init__(
        self, scenario: Scenario, railway: Railway, journal: Journal, evidence: Evidence
    ) -> None:
        self._scenario = scenario
        self._railway = railway
        self._journal = journal
        self._coming = deque(sorted(scenario.trains, key=lambda train: train.enter_ms))
        self._waiting: dict[int, tuple[Cab, Admit]] = {}
        self._retry_ms = 0
        self._timeline = sorted(scenario.orders, key=lambda entry: entry.at_ms)
        self._operator = OnSightOperator(scenario, railway, journal, evidence)
        self._ends_of_stays: set[ScheduledOrder] = set()
        self._opened = False
        self._evidence = evidence
        self._trip_ends = TripEnds(scenario)
        self._look_ms = 0
        #: Trains that say that they have ended a trip.
        self.finished: set[int] = set()

    def schedule(self, entry: ScheduledOrder) -> None:
        """Add an order to the timeline."""
        insort(self._timeline, entry, key=lambda entry: entry.at_ms)

    def never_given(self) -> list[ScheduledOrder]:
        """The orders that are still to come, but for the ends of stays."""
        return [entry for entry in self._timeline if entry not in self._ends_of_stays]

    def work(self, now_ms: int) -> None:
        """Do what is due."""
        try:
            if not self._opened:
                self._railway.tell_wayside(ConfirmLine(()))
                self._opened = True
            if self.finished or now_ms >= self._look_ms:
                self._end_trips(now_ms)
            if self._timeline and self._timeline[0].at_ms <= now_ms:
                self._give_orders(now_ms)
            self._admit(now_ms)
            self._operator.work(now_ms)
        except WaysideDownError:
            return

    def _give_orders(self, now_ms: int) -> None:
        for entry in [entry for entry in self._timeline if entry.at_ms <= now_ms]:
            done, refusal = self._give(now_ms, entry)
            if done:
                self._timeline.remove(entry)
                train = getattr(entry.order, "train", None)
                if refusal:
                    self._journal.note("order_refused", train, f"{entry.text}: {refusal}")
                else:
                    self._journal.note("order", train, entry.text)

    def _give(self, now_ms: int, entry: ScheduledOrder) -> tuple[bool, str | None]:
        """Whether the order is done with, and why it was refused, if it was."""
        order = entry.order
        if isinstance(order, Remove):
            if order.train not in self._railway.on_track():
                return True, "it is not on the track"
            return self._remove(now_ms, order.train), None
        if isinstance(order, OnSight):
            return self._operator.give(now_ms, order)
        if isinstance(order, ConfirmLine):
            return self._confirm(now_ms)
        refusal = self._railway.tell_wayside(order)
        if isinstance(order, Lift):
            for imposed in self._in_force():
                if imposed.order.id == order.id:
                    imposed.to_ms, refusal = now_ms, None  # even if the wayside has lost it
        elif isinstance(order, Standing):
            self._evidence.imposed.append(Imposed(order, entry.text, now_ms, refusal))
        return True, refusal

    def _end_trips(self, now_ms: int) -> None:
        plants, numbers = self._railway.on_track(), set(self.finished)
        if now_ms >= self._look_ms:
            self._look_ms = now_ms + LOOK_EVERY_MS
            numbers.update(plants)
        for number, plant in [(number, plants[number]) for number in sorted(numbers)]:
            if plant.left_behind_m:  # only an order clears the line of both its parts
                continue
            cab, way = self._railway.cab(number), self._railway.way(number)
            trip = self._evidence.trip_on(number, way)
            if plant.speed_mps and has_run_out(trip, way, plant):
                if not self._railway.tell_wayside(Remove(number)):
                    self._take_off(now_ms, number)
            elif has_run_out(trip, way, plant) or self._trip_ends.is_over(
                now_ms, cab, trip, plant, number in self.finished
            ):
                self._end_trip(now_ms, cab)

    def _end_trip(self, now_ms: int, old: Cab) -> None:
        """The new cab is told the place that the old one shows, and nothing of the truth."""
        train, railway = old.train, self._railway
        if old.trip + 1 == len(train.trips):
            self._remove(now_ms, train.number)
            return
        shown_mm = railway.claim_mm(train.number)
        is_due = now_ms % self._scenario.radio.period_ms == 0
        if is_due and shown_mm and railway.on_track()[train.number].is_held:
            order = ChangeEnds(train.number, old.trip + 1, *shown_mm)
            if railway.tell_wayside(order) in (None, ON_TRACK):
                way, length_mm = railway.way(train.number), milli(train.stock.length_m)
                mirror_mm = way.network.mirror_mm + length_mm + 1
                front_mm = (mirror_mm - shown_mm[1] - 2, mirror_mm - shown_mm[0])
                under = way.turned(shown_mm[0] - length_mm, shown_mm[1] + ROLLBACK_MM)
                railway.change_ends(Cab(train, order.trip, front_mm, under))
                self.finished.discard(train.number)

    def _remove(self, now_ms: int, number: int) -> bool:
        """A train can be taken away only when it stands. Its track is freed as it goes."""
        if self._railway.on_track()[number].speed_mps != 0:
            return False
        if self._railway.tell_wayside(Remove(number)):
            self._evidence.note_kept_on(now_ms, number)
            return False
        self._take_off(now_ms, number)
        return True

    def _take_off(self, now_ms: int, number: int) -> None:
        self._railway.take_off(number)
        self.finished.discard(number)
        self._evidence.left_ms[number] = now_ms

    def _confirm(self, now_ms: int) -> tuple[bool, str | None]:
        """The operator waits until all trains stand, and enters the standing orders again."""
        scenario, plants = self._scenario, self._railway.on_track()
        if not all(plant.is_held for plant in plants.values()):
            return False, None
        for imposed in self._in_force():
            self._railway.tell_wayside(imposed.order)
        survey = []
        for number, plant in plants.items():
            seen_mm = milli(plant.front_m)
            found_mm = (milli(tail_m(plant) + plant.length_m) - _SURVEY_MM, seen_mm + _SURVEY_MM)
            way = self._railway.way(number)
            under = way.part(found_mm[0] - milli(plant.length_m) - ROLLBACK_MM, found_mm[1])
            cab = self._railway.cab(number)._replace(front_mm=found_mm, start=under)
            survey.append(
                admission(scenario, cab, resumed(self._evidence.trips[number], way, seen_mm))
            )
        refusal = self._railway.tell_wayside(ConfirmLine(tuple(survey)))
        self._evidence.confirmed_ms.append(now_ms)
        return refusal != TOO_SOON, refusal

    def _admit(self, now_ms: int) -> None:
        while self._coming and self._coming[0].enter_ms <= now_ms:
            cab = first_cab(self._scenario, self._coming.popleft())
            self._waiting[cab.train.number] = (cab, admission(self._scenario, cab))
            self._retry_ms = now_ms
        if not self._waiting or now_ms < self._retry_ms:
            return
        admitted = []
        try:
            for number, (cab, request) in list(self._waiting.items()):
                # If it is on the track already, the answer to an earlier request was lost.
                if self._railway.tell_wayside(request) in (None, ON_TRACK):
                    admitted.append(cab)
                    del self._waiting[number]
        finally:
            if admitted:
                self._railway.put_on(admitted)
                self._plan_removals(now_ms, [cab.train for cab in admitted])
        self._retry_ms = now_ms + self._scenario.radio.period_ms

    def _plan_removals(self, now_ms: int, admitted: list[Train]) -> None:
        for train in admitted:
            if train.table.stay_s is not None:
                at_ms = now_ms + milli(train.table.stay_s)
                entry = ScheduledOrder(at_ms, Remove(train.number), "its stay is over")
                self._ends_of_stays.add(entry)
                self.schedule(entry)

    def _in_force(self) -> list[Imposed]:
        return [imposed for imposed in self._evidence.imposed if imposed.to_ms is None]
