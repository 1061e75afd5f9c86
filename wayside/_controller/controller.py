"""The wayside controller: packets, levels and orders in; packets, levels and records out.

It does no I/O.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from hal._journal import Journal, LinkWatch
from hal._keys import Entropy
from hal._ports import THE_TRACK, Reception
from hal.radio import (
    TRIPS,
    Forecast,
    GroundLink,
    PositionReport,
    RejectedError,
    Rejection,
    Sighting,
    TelegramSeal,
    decode,
)
from wayside._config import WaysideConfig
from wayside._controller.traffic import Traffic
from wayside._dispatching import Predictor
from wayside._orders import SIGHTING_MM, Order
from wayside._train import Train

#: A telegram is sent this often within the time after which a train brakes for want of one.
_TELEGRAMS_PER_TIMEOUT = 4

#: A sighting is passed on for this many of the radio's timeouts.
_SIGHTING_TIMEOUTS = 2


@dataclass(slots=True)
class Outputs:
    """One cycle's results. `records` must be durable before any of the rest is acted on."""

    records: dict[str, str | None]
    #: For each train whose slots have changed, the stations that are to keep one, in order.
    slots: dict[int, list[int]]
    #: Each with the station that is to send it.
    packets: list[tuple[int, bytes]]
    #: The stop limits in those packets.
    grants: dict[int, int]
    #: The levels of the boards' outputs.
    lines: int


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
        self._config = config
        self._has_blocks = bool(config.layout.zones)
        self._journal = journal
        self._link = GroundLink(config.keys, config.radio_timeout_ms, entropy)
        self._traffic = Traffic(now_ms, config, records, journal)
        self._layers = self._traffic.layers
        self._predictor = Predictor(
            config, self._layers.dispatcher.services, self._layers.separation.blocks
        )
        self._watches = {
            train: LinkWatch(journal, train, "at the wayside") for train in config.keys
        }
        self._seals: dict[int, TelegramSeal] = {}
        self._telegrams_due_ms = now_ms

    @property
    def is_confirmed(self) -> bool:
        """Whether it knows all that is on the line. Until it does, it grants nothing."""
        return self._layers.records.is_confirmed

    def order(self, now_ms: int, order: Order) -> tuple[str | None, dict[str, str | None]]:
        """Carry out an order. Returns why not, if not, and the records to make durable first."""
        refusal = self._traffic.obey(now_ms, order)
        self._traffic.record_changes()
        return refusal, self._layers.records.take_changes()

    def step(
        self,
        now_ms: int,
        from_radio: Iterable[Reception],
        failed: frozenset[int],
        inputs: int | None = 0,
    ) -> Outputs:
        """Run one cycle. While the boards may still be starting, it only opens sessions."""
        traffic, layers = self._traffic, self._layers
        slots = layers.separation.slots
        if inputs is not None and inputs != traffic.inputs:
            traffic.take_inputs(inputs)
        if self._config.layout.crossings and traffic.inputs is not None:
            traffic.watch_crossings(now_ms)
        if failed != slots.failed:
            traffic.take_failures(failed)
        packets: list[tuple[int, bytes]] = []
        for reception in from_radio:
            try:
                self._receive(now_ms, reception, packets)
            except RejectedError as rejection:
                self._journal.counts[None, rejection.cause.value] += 1

        grants: dict[int, int] = {}
        lines = 0
        if traffic.inputs is not None:
            traffic.review(now_ms)
            traffic.record_changes()
            if traffic.urgent or self._has_blocks:
                grants = self._instruct(now_ms, packets)
            lines = layers.crossings.outputs
            if not layers.separation.is_frozen:
                lines |= layers.interlocking.points.outputs(now_ms)
        return Outputs(layers.records.take_changes(), slots.take_changes(), packets, grants, lines)

    def _receive(self, now_ms: int, reception: Reception, packets: list[tuple[int, bytes]]) -> None:
        received = self._link.open(now_ms, reception.data)
        number, opened = received.train, received.opened
        if opened is None:
            packets.append((reception.station, received.welcome or b""))
            return
        report = decode(opened.payload)
        if isinstance(report, Forecast):
            self._predict(now_ms, number, report, reception.station, packets)
            return
        if not isinstance(report, PositionReport):
            raise RejectedError(Rejection.MALFORMED)
        self._journal.counts[number, "reports_heard"] += 1
        self._watches[number].measure(reception)
        if (entry := self._layers.entries.get(number)) and self._traffic.inputs is not None:
            entry.grant.train.is_searching = reception.searching
            if not reception.searching:
                self._layers.separation.slots.hear(number, reception.station)
            self._traffic.take_report(now_ms, entry, report, opened.sent_after_ms)

    def _predict(
        self,
        now_ms: int,
        number: int,
        forecast: Forecast,
        station: int,
        packets: list[tuple[int, bytes]],
    ) -> None:
        service = self._layers.dispatcher.services.get(number)
        prediction = service and self._predictor.answer(now_ms, service, forecast)
        if prediction and (packet := self._link.seal(now_ms, number, prediction.encode())):
            packets.append((station, packet))

    def _instruct(self, now_ms: int, packets: list[tuple[int, bytes]]) -> dict[int, int]:
        entries, has_blocks, grants = self._layers.entries, self._has_blocks, {}
        due = urgent = self._traffic.urgent
        if has_blocks and now_ms >= self._telegrams_due_ms:
            self._telegrams_due_ms = (
                now_ms + self._config.radio_timeout_ms // _TELEGRAMS_PER_TIMEOUT
            )
            due = due | {number for number in entries if self._is_on_circuits(number)}
        for number in sorted(entries.keys() & due):
            train = entries[number].grant.train
            if instruction := self._traffic.instruct(now_ms, entries[number]):
                message, senders = instruction
                stations = senders if number in urgent else ()
                if train.seen_standing and (sighting := self._sighting(now_ms, train)):
                    packets += self._packets(now_ms, train, sighting.encode(), stations)
                if sent := self._packets(now_ms, train, message.encode(), stations):
                    packets += sent
                    grants[number] = message.limit_mm
        urgent.clear()
        return grants

    def _sighting(self, now_ms: int, train: Train) -> Sighting | None:
        """An operator's word goes with each stop limit, for a while."""
        assert train.seen_standing
        front_mm, age_ms = train.seen_standing.front_mm, now_ms - train.seen_standing.at_ms
        if age_ms > _SIGHTING_TIMEOUTS * self._config.radio_timeout_ms:
            train.seen_standing = None
            return None
        return Sighting(train.trip % TRIPS, age_ms, front_mm - SIGHTING_MM, front_mm + SIGHTING_MM)

    def _packets(
        self, now_ms: int, train: Train, payload: bytes, stations: Sequence[int]
    ) -> list[tuple[int, bytes]]:
        """By radio from some stations, and through the track where that has circuits."""
        packet = self._link.seal(now_ms, train.number, payload) if stations else None
        packets = [(station, packet) for station in stations] if packet else []
        if self._has_blocks and self._is_on_circuits(train.number):
            packets.append((THE_TRACK, self._seal(train.number).seal(payload)))
        return packets

    def _is_on_circuits(self, train: int) -> bool:
        separation = self._layers.separation
        return separation.blocks.touches(separation.by_train[train].held)

    def _seal(self, train: int) -> TelegramSeal:
        if train not in self._seals:
            self._seals[train] = TelegramSeal(train, self._config.keys[train])
        return self._seals[train]
