"""The wayside controller: packets and orders in, packets and records out. It does no I/O."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hal._events import Journal
from hal._ports import Reception
from hal._radio.link import Entropy, GroundLink
from hal._radio.messages import decode_report
from hal._radio.packets import Cause, RejectedError
from hal._radio.watch import LinkWatch
from wayside._config import WaysideConfig
from wayside._orders import Order
from wayside._traffic import Traffic


class Outputs(NamedTuple):
    """One cycle's results. `records` must be durable before any of the rest is acted on."""

    records: dict[str, str | None]
    #: For each train whose slots have changed, the stations that are to keep one.
    slots: dict[int, set[int]]
    #: Each with the station that is to send it.
    packets: list[tuple[int, bytes]]
    #: The stop limits in those packets, as distances along each train's path.
    grants: dict[int, int]


class Wayside:
    """It starts from the records of its store, and answers each report that it can trust."""

    def __init__(
        self,
        now_ms: int,
        config: WaysideConfig,
        records: Mapping[str, str],
        entropy: Entropy,
        journal: Journal,
    ) -> None:
        self._journal = journal
        self._link = GroundLink(config.keys, config.radio_timeout_ms, entropy)
        self._traffic = Traffic(now_ms, config, records, journal)
        self._watches = {
            train: LinkWatch(journal, train, "at the wayside") for train in config.keys
        }

    @property
    def is_confirmed(self) -> bool:
        """Whether it knows all that is on the line. Until it does, it grants nothing."""
        return self._traffic.memory.is_confirmed

    def order(self, now_ms: int, order: Order) -> tuple[str | None, dict[str, str | None]]:
        """Carry out an order. Returns why not, if not, and the records to make durable first."""
        return self._traffic.obey(now_ms, order), self._traffic.memory.take_changes()

    def step(self, now_ms: int, from_radio: Iterable[Reception], failed: frozenset[int]) -> Outputs:
        """Run one cycle."""
        traffic = self._traffic
        if failed != traffic.slots.failed:
            traffic.take_failures(failed)
        packets: list[tuple[int, bytes]] = []
        for reception in from_radio:
            try:
                self._receive(now_ms, reception, packets)
            except RejectedError as rejection:
                self._journal.counts[None, rejection.cause.value] += 1

        grants = {}
        for train in sorted(traffic.urgent):
            if instruction := traffic.instruct(train):
                message, senders = instruction
                if packet := self._link.seal(now_ms, train, message.encode()):
                    packets += [(station, packet) for station in senders]
                    grants[train] = traffic.authorities.by_train[train].stop_limit_mm
        traffic.urgent.clear()
        slots = {train: traffic.slots.open_stations(train) for train in traffic.slots.changed}
        traffic.slots.changed.clear()
        return Outputs(traffic.memory.take_changes(), slots, packets, grants)

    def _receive(self, now_ms: int, reception: Reception, packets: list[tuple[int, bytes]]) -> None:
        train, payload, welcome = self._link.open(now_ms, reception.data)
        if welcome:
            packets.append((reception.station, welcome))
            return
        report = decode_report(payload or b"")
        if report is None:
            raise RejectedError(Cause.MALFORMED)
        self._journal.counts[train, "reports_heard"] += 1
        self._watches[train].measure(reception)
        traffic = self._traffic
        if train in traffic.slots.by_train and not reception.searching:
            traffic.slots.hear(train, reception.station)
        if traffic.take_report(now_ms, train, report, reception.searching):
            traffic.urgent.add(train)
