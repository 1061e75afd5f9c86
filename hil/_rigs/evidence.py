"""What a rig has seen for itself beside the trace, and takes no controller's word for."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hal.serial import BOARD_TIMEOUT_MS
from railway._timetable import Trip, placed
from railway._track import Route
from wayside._orders import Standing

#: The control room asks again at least this often.
_ASKED_EVERY_MS = 1500


@dataclass
class Imposed:
    """A standing order. It binds from when it was given until it was lifted, even if refused."""

    order: Standing
    #: As the scenario words it.
    text: str
    from_ms: int
    refusal: str | None = None
    to_ms: int | None = None

    def is_on(self, now_ms: int) -> bool:
        """Whether it is in force."""
        return self.from_ms <= now_ms and (self.to_ms is None or now_ms < self.to_ms)


class Report(NamedTuple):
    """The interval that a train has transmitted."""

    time_ms: int
    train: int
    trip: int
    front_min_mm: int
    front_max_mm: int


class Tails:
    """Where the last of a train that has parted has been, from then on."""

    def __init__(self) -> None:
        self.times_ms: list[int] = []
        self.places_m: list[float] = []

    def add(self, now_ms: int, tail_m: float) -> None:
        """Take its place in a cycle. While it stands, nothing more is kept."""
        if self.places_m[-2:] == [tail_m, tail_m]:
            self.times_ms[-1] = now_ms
        else:
            self.times_ms.append(now_ms)
            self.places_m.append(tail_m)

    @property
    def first_m(self) -> float:
        """Where it was left. That is infinite until the first cycle after the parting."""
        return self.places_m[0] if self.places_m else np.inf

    def at_m(self, times_ms: NDArray[np.int64]) -> NDArray[np.float64]:
        """Its places at some times. They are infinite while the train was whole."""
        if not self.times_ms:
            return np.full(np.shape(times_ms), np.inf)
        return np.asarray(np.interp(times_ms, self.times_ms, self.places_m, np.inf))


@dataclass
class Evidence:
    """A rig adds to it as the run goes on."""

    imposed: list[Imposed] = field(default_factory=list)
    #: By train, for those that have parted.
    tails: dict[int, Tails] = field(default_factory=dict)
    #: When each train that has left did so.
    left_ms: dict[int, int] = field(default_factory=dict)
    #: By train, each time from and to which the wayside has refused to have it taken off.
    kept_on_ms: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    #: Each time that the control room has offered to confirm the line.
    confirmed_ms: list[int] = field(default_factory=list)
    #: In order of time, until the monitor takes them.
    reports: deque[Report] = field(default_factory=deque)
    #: A report is of the board's last status, which may be this old.
    report_age_ms: int = BOARD_TIMEOUT_MS
    #: Trains whose stop limits the bench cannot read, so that it goes by what is declared.
    unread: set[int] = field(default_factory=set)
    #: Those that send, and of which it has read no report.
    unchecked: set[int] = field(default_factory=set)
    #: The trip that each train has last begun, from where it really stood.
    trips: dict[int, Trip] = field(default_factory=dict)
    _placed: dict[int, tuple[Route, Trip]] = field(default_factory=dict)

    def trip_on(self, train: int, way: Route) -> Trip:
        """A train's present trip, with its marks where they lie on its true way."""
        known = self._placed.get(train)
        if known is None or known[0] is not way:
            known = self._placed[train] = way, placed(self.trips[train], way)
        return known[1]

    def note_kept_on(self, now_ms: int, train: int) -> None:
        """The wayside has refused to have a train taken off, though it stands."""
        times_ms = self.kept_on_ms.setdefault(train, [])
        goes_on = times_ms and now_ms - times_ms[-1][1] <= _ASKED_EVERY_MS
        times_ms.append((times_ms.pop()[0] if goes_on else now_ms, now_ms))
