"""The operator who goes to a train that stands in doubt, and tells the wayside where it is."""

from dataclasses import dataclass
from typing import Protocol

from firmware_sim._plant import Body
from hal._journal import Journal
from hil._rigs.evidence import Evidence
from hil._rigs.start_configs import Cab, holds
from hil._scenario import AT_A_STATION_M, Scenario
from railway._timetable import Call
from railway._track import Route
from railway._units import milli
from wayside._orders import OnSight, Order, StopTrain

_LOOK_EVERY_MS = 1000

#: By then a train itself knows that it stands.
_SETTLED_MS = 8_000
_SOON_MS = 15_000
_AGAIN_AFTER_MS = 15_000
#: A train keeps its emergency brake on for this long at a stand only if it has rolled back.
_BRAKED_FOR_MS = 40_000
#: With no train moving or dwelling for this long, they may be waiting for one another.
_IDLE_MS = 45_000
_AT_LAST_MS = 120_000

#: Widths of a position interval: what a sighting leaves, more than a start does, wide, very wide.
_SIGHTED_MM = 3_000
_IN_DOUBT_MM = 6_000
_WIDE_MM = 30_000
_LOST_MM = 100_000

_BEFORE_A_STOP_MM = 25_000
_PLATFORM_MM = 1000 * AT_A_STATION_M - 500
#: Gradients that differ by this can keep a train from starting, if it cannot tell which it is on.
_CREST_PERMILLE = 20


class Trains(Protocol):
    """What the operator needs of a rig."""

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


@dataclass
class _Stand:
    """Where a train was last seen, and since when it has been there."""

    front_m: float
    since_ms: int
    released_ms: int
    leaves_ms: int | None = None
    next_help_ms: int = 0
    is_noted: bool = False


class OnSightOperator:
    """It helps only where doubt may be what holds a train, since a move on sight is slow.

    It reads a train's place to the nearest metre. No controller learns more of the truth.
    """

    def __init__(
        self, scenario: Scenario, trains: Trains, journal: Journal, evidence: Evidence
    ) -> None:
        self._evidence = evidence
        self._scenario = scenario
        self._trains = trains
        self._journal = journal
        self._stands: dict[int, _Stand] = {}
        self._due_ms = self._busy_until_ms = 0

    def work(self, now_ms: int) -> None:
        """Look at every train, if it is time to, and help those that need it."""
        if now_ms < self._due_ms:
            return
        self._due_ms = now_ms + _LOOK_EVERY_MS
        waiting = []
        for number, plant in self._trains.on_track().items():
            stand = self._stands.get(number)
            if stand is None or stand.front_m != plant.front_m:
                self._stands[number] = _Stand(plant.front_m, now_ms, now_ms)
                self._busy_until_ms = max(self._busy_until_ms, now_ms)
                continue
            if not plant.has_emergency_brake:
                stand.released_ms = now_ms
            if stand.leaves_ms is None:
                stand.leaves_ms = self._leaves_ms(number, stand)
                self._busy_until_ms = max(self._busy_until_ms, stand.leaves_ms)
            if now_ms >= max(stand.next_help_ms, stand.since_ms + _SETTLED_MS):
                waiting.append((number, stand))
        for number, stand in waiting:
            if self._needs_help(now_ms, number, stand) and not any(
                isinstance(each.order, StopTrain)
                and each.order.train == number
                and each.is_on(now_ms)
                for each in self._evidence.imposed
            ):
                self._help(now_ms, number, stand)

    def give(self, now_ms: int, order: OnSight) -> tuple[bool, str | None]:
        """Whether an order is done with, and why it was refused. It waits for a stand."""
        plant, stand = self._trains.on_track().get(order.train), self._stands.get(order.train)
        if plant is None:
            return True, "it is not on the track"
        if not stand or stand.front_m != plant.front_m or now_ms - stand.since_ms < _SETTLED_MS:
            return False, None
        if order.front_mm is None:
            way = self._trains.way(order.train)
            track, seen_mm = way.position_mm(1000 * round(plant.front_m))
            order = OnSight(order.train, round(seen_mm), None if way.network.is_uniform else track)
        return True, self._trains.tell_wayside(order)

    def _leaves_ms(self, number: int, stand: _Stand) -> int:
        """When a train is due to move off, if it stands at one of its stops."""
        cab = self._trains.cab(number)
        for place, stop in enumerate(self._stops(number)):
            if abs(stand.front_m - stop.at_mm / 1000) <= AT_A_STATION_M:
                hold = holds(self._scenario, cab).get(place)
                due_ms = max(stand.since_ms + stop.dwell_ms, stop.due_ms or 0)
                return due_ms + (hold.for_ms if hold else 0)
        return stand.since_ms

    def _needs_help(self, now_ms: int, number: int, stand: _Stand) -> bool:
        if not (claim_mm := self._trains.claim_mm(number)):
            return False
        stood_ms, width_mm = now_ms - stand.since_ms, claim_mm[1] - claim_mm[0]
        if now_ms - stand.released_ms >= _BRAKED_FOR_MS:
            return True
        if width_mm > _SIGHTED_MM and self._doubts_its_stop(number, claim_mm):
            return True
        if width_mm <= _IN_DOUBT_MM or stood_ms < _SOON_MS:
            return False
        return (
            width_mm > _LOST_MM
            or now_ms - self._busy_until_ms >= _IDLE_MS
            or (width_mm > _WIDE_MM and stood_ms >= _AT_LAST_MS)
            or (now_ms > (stand.leaves_ms or 0) and self._doubts_its_gradient(number, claim_mm))
        )

    def _doubts_its_gradient(self, number: int, claim_mm: tuple[int, int]) -> bool:
        plant = self._trains.on_track()[number]
        gradients = self._trains.way(number).path.gradients_permille
        permilles = gradients.between(claim_mm[0] - milli(plant.length_m), claim_mm[1])
        if claim_mm[1] - claim_mm[0] > _WIDE_MM:
            permilles = (*permilles, 0)  # on any steep gradient, that much doubt costs room
        return max(permilles) - min(permilles) >= _CREST_PERMILLE

    def _doubts_its_stop(self, number: int, claim_mm: tuple[int, int]) -> bool:
        """Whether its doubt alone may keep it from a stop."""
        for stop in self._stops(number):
            short_mm, beyond_mm = stop.at_mm - claim_mm[0], claim_mm[1] - stop.at_mm
            is_near = short_mm > -_PLATFORM_MM and beyond_mm > -_BEFORE_A_STOP_MM
            if is_near and max(short_mm, beyond_mm) > _PLATFORM_MM:
                return True
        return False

    def _stops(self, number: int) -> tuple[Call, ...]:
        return self._evidence.trip_on(number, self._trains.way(number)).stops

    def _help(self, now_ms: int, number: int, stand: _Stand) -> None:
        stand.next_help_ms = now_ms + _AGAIN_AFTER_MS
        is_given, refusal = self.give(now_ms, OnSight(number, None))
        if is_given and not refusal and not stand.is_noted:
            stand.is_noted = True
            self._journal.note("order", number, "on_sight: it has stood for some time, in doubt")
