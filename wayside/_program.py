"""Joins the wayside controller to its ports."""

from collections.abc import Sequence

from hal._events import Journal
from hal._ports import Clock, GroundRadioPort, Store
from hal._radio.link import Entropy
from hal._serial.lines import AllLines, Lines
from wayside._config import WaysideConfig
from wayside._control_room.orders import Order
from wayside._controller import Wayside


class WaysideProgram:
    """The loop's body, the same on every rig. Whoever owns it decides when a cycle is due.

    If the store fails, the error passes on and nothing is sent. The program must then end: what
    it has decided is ahead of what it would remember.
    """

    def __init__(
        self,
        config: WaysideConfig,
        clock: Clock,
        radio: GroundRadioPort,
        store: Store,
        boards: Sequence[Lines],
        entropy: Entropy,
        journal: Journal,
    ) -> None:
        self._clock = clock
        self._radio = radio
        self._store = store
        self._lines = AllLines(clock.now_ms(), boards)
        self.controller = Wayside(clock.now_ms(), config, store.load(), entropy, journal)

    def order(self, order: Order) -> str | None:
        """Carry out an order durably, or say why not. Trains hear of it in the next cycle."""
        refusal, records = self.controller.order(self._clock.now_ms(), order)
        if records:
            self._store.commit(records)
        return refusal

    def cycle(self) -> dict[int, int]:
        """Read the ports, step the controller, write the ports. Returns the stop limits sent."""
        radio = self._radio
        heard, failed = radio.receive(), radio.failed_stations()
        # The clock is read last. A packet must never seem to have come earlier than it did.
        now_ms = self._clock.now_ms()
        outputs = self.controller.step(now_ms, heard, failed, self._lines.read(now_ms))
        if outputs.records:
            self._store.commit(outputs.records)
        self._lines.write(outputs.lines)
        for train, stations in outputs.slots.items():
            radio.open_slots(train, stations)
        for station, packet in outputs.packets:
            radio.send(station, packet)
        return outputs.grants
