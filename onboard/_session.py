"""The train's side of the radio: it reports its position, and keeps what the wayside grants."""

from typing import Any

from hal._events import Journal
from hal._ports import NO_STATION, Reception
from hal._radio.link import Entropy, TrainLink
from hal._radio.messages import PositionReport, StopLimit, decode_limit
from hal._radio.packets import Cause, RejectedError
from hal._radio.watch import LinkWatch
from onboard._config import OnboardConfig
from onboard._driving.ato import reach_mm
from onboard._driving.drivers import DriverKind
from railway._path import Path
from railway._steps import Steps
from railway._track import Position
from railway._units import KMH_PER_MPS


class Session:
    """Each stop limit replaces the last one whole: its halt, its speed limits, its stations."""

    def __init__(self, config: OnboardConfig, entropy: Entropy, journal: Journal) -> None:
        self._config = config
        self._journal = journal
        self._link = TrainLink(config.train, config.key, config.radio_timeout_ms, entropy)
        self._watch = LinkWatch(journal, config.train, "on the train")
        self._reach_mm = 0
        if config.driver is not DriverKind.PARKED:
            self._reach_mm = reach_mm(
                config.stock, config.path, config.cycle_ms, config.report_period_ms
            )
        self._message: StopLimit | None = None
        self._handover_mm: int | None = None
        self._search_from_ms = 0

        self.stop_limit_mm: int | None = None
        #: Where a stop order bars the way, if that is short of the stop limit.
        self.halt_mm: int | None = None
        #: The path's limits with the temporary ones in them. It is replaced only on a change.
        self.limits_kmh = config.path.limits_kmh
        #: From this time on, the wayside counts as silent.
        self.silent_from_ms = 0
        self.report_due_ms = 0

    def receive(self, now_ms: int, reception: Reception) -> None:
        """Take a packet. One that is rejected changes nothing but a count."""
        config = self._config
        try:
            opened = self._link.open(now_ms, reception.data)
            if opened is None:
                self.report_due_ms = now_ms
            else:
                payload, sent_after_ms = opened
                self._take(decode_limit(payload))
                self.silent_from_ms = sent_after_ms + config.radio_timeout_ms
                self._watch.measure(reception)
        except RejectedError as rejection:
            self._journal.counts[config.train, rejection.cause.value] += 1
        else:
            # One answer may go missing. The search begins with the report after that.
            self._search_from_ms = now_ms + config.report_period_ms * 3 // 2

    def report(self, now_ms: int, estimate: Any, limits_missed: int) -> list[tuple[int, bytes]]:
        """The packets of this moment, each with its station: a report, and a hello if unheard."""
        config, held = self._config, self._message
        self.report_due_ms = now_ms + config.report_period_ms
        unheard = now_ms >= self._search_from_ms
        station = NO_STATION if unheard or held is None else self._station(held, estimate)
        packets = []
        if self._link.is_open:
            front_min_mm = estimate.front_min_mm
            report = PositionReport(
                config.path.position(front_min_mm),
                estimate.front_max_mm - front_min_mm,
                estimate.speed_mm_s,
                self._reach_mm,
                held.limit if held else None,
                limits_missed % 256,
            )
            packets.append((station, self._link.seal(now_ms, report.encode())))
            self._journal.counts[config.train, "reports_sent"] += 1
        if unheard:
            packets.append((NO_STATION, self._link.hello(now_ms)))
        return packets

    def _station(self, held: StopLimit, estimate: Any) -> int:
        passed = self._handover_mm is not None and estimate.front_mm >= self._handover_mm
        return held.next_station if passed else held.station

    def _take(self, message: StopLimit | None) -> None:
        if message is None:
            raise RejectedError(Cause.MALFORMED)
        path = self._config.path
        limit_mm = _along(path, message.limit)
        halt_mm = message.halt and _along(path, message.halt)
        handover_mm = message.handover and _along(path, message.handover)
        if message.restrictions != (self._message.restrictions if self._message else ()):
            self.limits_kmh = _restricted(path, message)
        self._message = message
        self.stop_limit_mm, self.halt_mm, self._handover_mm = limit_mm, halt_mm, handover_mm


def _along(path: Path, position: Position) -> int:
    distance_mm = path.distance(position)
    if distance_mm is None or not 0 <= distance_mm <= path.length_mm:
        raise RejectedError(Cause.MALFORMED)
    return distance_mm


def _restricted(path: Path, message: StopLimit) -> Steps:
    limits_kmh = path.limits_kmh
    for start, length_mm, speed_mm_s in message.restrictions:
        from_mm = _along(path, start)
        to_mm = min(from_mm + length_mm, path.length_mm)
        limits_kmh = limits_kmh.capped(from_mm, to_mm, speed_mm_s * KMH_PER_MPS / 1000)
    return limits_kmh
