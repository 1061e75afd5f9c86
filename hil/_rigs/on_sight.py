"""The operator who goes to a train that stands in doubt, and tells the wayside where it is."""

from dataclasses import dataclass
from typing import Protocol

from firmware_sim.plant._train import PlantTrain
from hal._events import Journal
from hil._rigs.briefing import Cab
from hil._scenario.model import AT_A_STATION_M
from wayside._control_room import orders

_LOOK_EVERY_MS = 1000

#: A train is helped once it has stood this long, with a position interval wider than this.
_HELP_AFTER = ((15_000, 30_000), (30_000, 15_000), (90_000, 6_000))

#: It is helped at once if its interval is wider than a sighting leaves it, comes this near to a
#: stop, and is not all well within the platform.
_SIGHTED_MM = 3_000
_BEFORE_A_STOP_MM = 25_000
_PLATFORM_MM = 1000 * AT_A_STATION_M - 500

#: So is one that has kept its emergency brake on for this long, as it does after rolling back.
_BRAKED_FOR_MS = 40_000

#: By then a train itself knows that it stands.
_SETTLED_MS = 8_000

_AGAIN_AFTER_MS = 15_000


class Trains(Protocol):
    """What the operator needs of a rig."""

    def tell_wayside(self, order: orders.Order) -> str | None:
        """Give an order. Returns why it is refused, if it is."""

    def on_track(self) -> dict[int, PlantTrain]:
        """The trains that are there, by number."""

    def cab(self, number: int) -> Cab:
        """The one that leads a train now."""

    def claim_mm(self, number: int) -> tuple[int, int] | None:
        """The interval that a train's program shows, if it shows one."""


@dataclass
class _Stand:
    """Where a train was last seen, and since when it has been there."""

    front_m: float
    since_ms: int
    released_ms: int
    next_help_ms: int = 0
    is_noted: bool = False


class Lookout:
    """It reads a train's place to the nearest metre. No controller learns more of the truth."""

    def __init__(self, trains: Trains, line_mm: int, journal: Journal) -> None:
        self._trains = trains
        self._line_mm = line_mm
        self._journal = journal
        self._stands: dict[int, _Stand] = {}
        self._due_ms = 0

    def work(self, now_ms: int) -> None:
        """Look at every train, if it is time to, and help those that need it."""
        if now_ms < self._due_ms:
            return
        self._due_ms = now_ms + _LOOK_EVERY_MS
        for number, plant in self._trains.on_track().items():
            stand = self._stands.get(number)
            if stand is None or stand.front_m != plant.front_m:
                self._stands[number] = _Stand(plant.front_m, now_ms, now_ms)
                continue
            if not plant.has_emergency_brake:
                stand.released_ms = now_ms
            if now_ms >= stand.next_help_ms and self._needs_help(now_ms, number, stand):
                self._help(now_ms, number, stand)

    def give(self, now_ms: int, order: orders.OnSight) -> tuple[bool, str | None]:
        """Whether an order is done with, and why it was refused. It waits for a stand."""
        plant, stand = self._trains.on_track().get(order.train), self._stands.get(order.train)
        if plant is None:
            return True, "it is not on the track"
        if not stand or stand.front_m != plant.front_m or now_ms - stand.since_ms < _SETTLED_MS:
            return False, None
        if order.front_mm is None:
            seen_mm = plant.direction.along(1000 * round(plant.front_m), self._line_mm)
            order = orders.OnSight(order.train, seen_mm)
        return True, self._trains.tell_wayside(order)

    def _needs_help(self, now_ms: int, number: int, stand: _Stand) -> bool:
        stood_ms = now_ms - stand.since_ms
        if stood_ms < _SETTLED_MS or not (claim_mm := self._trains.claim_mm(number)):
            return False
        width_mm = claim_mm[1] - claim_mm[0]
        is_in_doubt = any(stood_ms >= ms and width_mm > mm for ms, mm in _HELP_AFTER)
        if is_in_doubt or now_ms - stand.released_ms >= _BRAKED_FOR_MS:
            return True
        return width_mm > _SIGHTED_MM and self._doubts_its_stop(number, claim_mm)

    def _doubts_its_stop(self, number: int, claim_mm: tuple[int, int]) -> bool:
        """Whether its doubt alone may keep it from a stop. That is at the buffers, as a rule."""
        cab = self._trains.cab(number)
        for stop in cab.train.trips[cab.trip].stops:
            short_mm, beyond_mm = stop.at_mm - claim_mm[0], claim_mm[1] - stop.at_mm
            is_near = short_mm > -_PLATFORM_MM and beyond_mm > -_BEFORE_A_STOP_MM
            if is_near and max(short_mm, beyond_mm) > _PLATFORM_MM:
                return True
        return False

    def _help(self, now_ms: int, number: int, stand: _Stand) -> None:
        stand.next_help_ms = now_ms + _AGAIN_AFTER_MS
        is_given, refusal = self.give(now_ms, orders.OnSight(number, None))
        if is_given and not refusal and not stand.is_noted:
            stand.is_noted = True
            self._journal.note("order", number, "on_sight: it has stood for some time, in doubt")
