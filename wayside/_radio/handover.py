"""Base-station slots, and the handover from one station to the next.

A train holds a slot in every cell from its front to its stop limit, and at the station on which
it was last heard. A train never waits for a slot that one behind it holds, which would be a
deadlock. Only a failed station can bring that about, and the train behind then loses its slot.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from hal._ports import NO_STATION
from railway._track import Route
from wayside._config import WaysideConfig
from wayside._radio.cells import Cell, Cells, Coverage

#: The next station starts to send once the train could reach the boundary in this time.
_SENDING_LEAD_MS = 10_000
_SENDING_LEAD_MM = 100_000


@dataclass(slots=True)
class Booking:
    """One train's slots."""

    stations: set[int] = field(default_factory=set)
    #: Where it was last heard in its slot.
    heard_on: int = NO_STATION
    #: The one that it was last told to use.
    told: int = NO_STATION


@dataclass(slots=True)
class Plan:
    """What a train is told of the radio, and through which stations."""

    station: int
    next_station: int
    handover_mm: int | None
    senders: tuple[int, ...]


class Slots:
    """No station is ever booked beyond its slots."""

    def __init__(self, config: WaysideConfig) -> None:
        self._config = config
        self._load: Counter[int] = Counter()
        self._coverage = Coverage(config.stations)
        self._cells: dict[int, tuple[Route, Cells]] = {}
        self._changed: set[int] = set()
        self.failed: frozenset[int] = frozenset()
        self.by_train: dict[int, Booking] = {}
        #: Trains that have lost a slot to another. Whoever records that clears it.
        self.displaced: set[int] = set()

    def set_failed(self, failed: frozenset[int]) -> None:
        """Share the line out again among the stations that work."""
        self.failed = failed
        self._cells.clear()

    def put(self, train: int, booking: Booking) -> None:
        """Enter a train, with the slots that it holds already."""
        self.by_train[train] = booking
        self._load.update(booking.stations)
        self._changed.add(train)

    def remove(self, train: int) -> None:
        """Free all of a train's slots."""
        self._load.subtract(self.by_train.pop(train).stations)
        self._cells.pop(train, None)
        self._changed.add(train)

    def take_changes(self) -> dict[int, list[int]]:
        """For each train whose slots have changed, the stations that are to listen for it."""
        if not self._changed:
            return {}
        changed, self._changed = self._changed, set()
        return {train: sorted(self._open_stations(train)) for train in changed}

    def hear(self, train: int, station: int) -> None:
        """A train has reported in its slot at a station."""
        booking = self.by_train[train]
        if station != booking.heard_on and station in booking.stations:
            booking.heard_on = station
            self._changed.add(train)

    def book(
        self,
        train: int,
        route: Route,
        front_mm: int,
        wanted_mm: int,
        is_behind: Callable[[int, int], bool],
    ) -> int | None:
        """Book the cells from a train's front toward `wanted_mm`, and free those behind it.

        Returns how far the train then has slots without a break, or None if it has none here.
        """
        booking = self.by_train[train]
        cells, first = self._from_front(train, route, front_mm)
        self._free_behind(train, cells, first)
        reached_mm = None
        for index in range(first, len(cells)):
            station, from_mm, to_mm, covers_from_mm, covers_to_mm = cells[index]
            if reached_mm is None:
                if not covers_from_mm <= front_mm <= covers_to_mm:
                    break
            elif from_mm > reached_mm or reached_mm >= wanted_mm:
                break
            if station not in booking.stations:
                if self._load[station] >= self._config.slots and not self._displace(
                    station, train, is_behind
                ):
                    break
                self._load[station] += 1
                booking.stations.add(station)
                self._changed.add(train)
            reached_mm = to_mm
        return reached_mm

    def plan(
        self, train: int, route: Route, front_mm: int, speed_mm_s: int, searching: bool
    ) -> Plan:
        """After `book`: the station for now and the next, if any can serve it."""
        booking = self.by_train[train]
        cells, first = self._from_front(train, route, front_mm)
        here = cells[first] if cells and cells[first].station in booking.stations else None
        if here is None or not self._config.reservation:
            stays = booking.heard_on in booking.stations and booking.heard_on not in self.failed
            if stays and not (searching and here):
                return Plan(booking.heard_on, NO_STATION, None, self._tell(train, booking.heard_on))
            if here is None:
                return Plan(NO_STATION, NO_STATION, None, ())
            return Plan(here.station, NO_STATION, None, self._tell(train, here.station))
        senders = self._tell(train, here.station)
        ahead = cells[first + 1].station if first + 1 < len(cells) else NO_STATION
        if ahead not in booking.stations:
            return Plan(here.station, NO_STATION, None, senders)
        near = here.to_mm - front_mm < _SENDING_LEAD_MM + speed_mm_s * _SENDING_LEAD_MS // 1000
        return Plan(here.station, ahead, here.to_mm, (*senders, ahead) if near else senders)

    def _open_stations(self, train: int) -> set[int]:
        booking = self.by_train.get(train, Booking())
        if self._config.reservation:
            return booking.stations
        return booking.stations & {booking.heard_on, booking.told}

    def _displace(self, station: int, train: int, is_behind: Callable[[int, int], bool]) -> bool:
        """Free a slot at a full station, if a train behind this one holds it."""
        for other, booking in self.by_train.items():
            if station in booking.stations and is_behind(other, train):
                booking.stations.remove(station)
                self._load[station] -= 1
                self._changed.add(other)
                self.displaced.add(other)
                return True
        return False

    def _tell(self, train: int, station: int) -> tuple[int, ...]:
        """Note the station that a train is told to use. It and the last one both send."""
        booking = self.by_train[train]
        if booking.told != station:
            booking.told = station
            self._changed.add(train)
        has_changed = booking.heard_on in (station, NO_STATION)
        return (station,) if has_changed else (station, booking.heard_on)

    def _from_front(self, train: int, route: Route, front_mm: int) -> tuple[list[Cell], int]:
        """The cells, and the first that counts. A train that has changed early does not go back."""
        booking, known = self.by_train[train], self._cells.get(train)
        if known is None or known[0] is not route:
            known = self._cells[train] = route, Cells(self._coverage, route, self.failed)
        cells, index = known[1].all, known[1].index_at(front_mm)
        if index + 1 < len(cells):
            ahead = cells[index + 1]
            if ahead.covers_from_mm <= front_mm and ahead.station in booking.stations:
                changed = ahead.station == booking.heard_on
                index += changed or cells[index].station not in booking.stations
        return cells, index

    def _free_behind(self, train: int, cells: Sequence[Cell], first: int) -> None:
        booking = self.by_train[train]
        if len(booking.stations) > 1 or booking.heard_on not in booking.stations:
            behind = booking.stations - {booking.heard_on}
            for cell in cells[first : first + len(booking.stations) + 1]:
                behind.discard(cell.station)
            for station in behind:
                booking.stations.remove(station)
                self._load[station] -= 1
                self._changed.add(train)
