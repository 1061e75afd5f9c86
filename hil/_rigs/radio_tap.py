"""Reads the packets as they are sent: what the wayside really grants, and what trains report."""

from collections.abc import Callable
from dataclasses import dataclass

from hal._ports import Clock
from hal.radio import TRIPS, Listener, PositionReport, StopLimit, decode, train_of
from hil._rigs.evidence import Evidence, Report
from hil._rigs.ground_columns import GroundColumns
from hil._rigs.start_configs import Cab, key_of
from hil._scenario import Scenario
from onboard._controller import UNKNOWN


@dataclass(slots=True)
class _Link:
    """One cab's. A limit that is taken back counts until the train reports that it has let go."""

    listener: Listener
    trip: int
    has_reported: bool = False
    last_downlink: bytes = b""
    sent_mm: int = UNKNOWN
    #: The limit in its last report, or any further one that it has been sent since.
    may_hold_mm: int = UNKNOWN
    granted_mm: int = UNKNOWN

    def settle(self) -> int:
        """The furthest stop limit that is the train's by right."""
        self.granted_mm = max(self.sent_mm, min(self.granted_mm, self.may_hold_mm))
        return self.granted_mm


class RadioTap:
    """It tells `view` of each train's authority, and `evidence` of its reports.

    With `may_be_deaf`, the two controllers may have a radio format or a modem of their own. Until
    one of a train's stop limits has been read, the wayside's word for them is then taken.
    """

    def __init__(
        self,
        scenario: Scenario,
        clock: Clock,
        view: GroundColumns,
        evidence: Evidence,
        on_grant: Callable[[int, int], None],
    ) -> None:
        self._on_grant = on_grant
        self._scenario = scenario
        self._clock = clock
        self._view = view
        self._evidence = evidence
        self._links: dict[int, _Link] = {}
        self.may_be_deaf = all(scenario.externals)
        #: A packet may have been sent this long after the time that the clock shows.
        self.clock_lag_ms = 0

    def join(self, cab: Cab) -> None:
        """Begin to listen to a cab."""
        number = cab.train.number
        self._links[number] = _Link(Listener(number, key_of(self._scenario, cab.train)), cab.trip)

    def leave(self, train: int) -> None:
        """Its cab is shut down."""
        del self._links[train]

    def from_train(self, train: int, packet: bytes) -> None:
        """A train sends."""
        link = self._links[train]
        payload = link.listener.open(packet)
        if not isinstance(report := decode(payload or b""), PositionReport):
            if payload != b"" and self.may_be_deaf and not link.has_reported:
                self._evidence.unchecked.add(train)
        elif report.trip == link.trip % TRIPS:
            link.has_reported = True
            self._evidence.unchecked.discard(train)
            ends_mm = report.front_min_mm, report.front_max_mm
            sent_by_ms = self._clock.now_ms() + self.clock_lag_ms
            self._evidence.reports.append(Report(sent_by_ms, train, link.trip, *ends_mm))
            link.may_hold_mm = UNKNOWN if report.limit_mm is None else report.limit_mm
            if link.granted_mm > link.sent_mm:
                self._view.set_granted(train, link.settle())

    def from_ground(self, packet: bytes) -> None:
        """The wayside sends, by radio or through the track."""
        train = train_of(packet)
        link = self._links.get(train)
        if link is None or packet == link.last_downlink:
            return
        link.last_downlink, payload = packet, link.listener.open(packet)
        if not isinstance(message := decode(payload or b""), StopLimit):
            if payload != b"":
                self._cannot_read(train, link)
        elif message.trip == link.trip % TRIPS:
            link.sent_mm = message.limit_mm
            if message.give_back_mm is None:
                link.may_hold_mm = max(link.may_hold_mm, message.limit_mm)
            self._evidence.unread.discard(train)
            self._grant(train, link.settle())

    def take_entry(self, train: int, limit_mm: int) -> None:
        """The wayside has let a train in at speed, and so granted the stop limit that it needs."""
        link = self._links[train]
        link.may_hold_mm = link.granted_mm = limit_mm
        self._grant(train, limit_mm)

    def take_declared(self, train: int, limit_mm: int) -> None:
        """The wayside says that it has sent a stop limit."""
        if (link := self._links.get(train)) and self._cannot_read(train, link):
            self._grant(train, limit_mm)

    def _cannot_read(self, train: int, link: _Link) -> bool:
        is_deaf = self.may_be_deaf and link.sent_mm == UNKNOWN
        if is_deaf:
            self._evidence.unread.add(train)
        return is_deaf

    def _grant(self, train: int, limit_mm: int) -> None:
        self._on_grant(train, limit_mm)
        self._view.set_granted(train, limit_mm)
        self._view.note_answer(self._clock.now_ms(), train)
