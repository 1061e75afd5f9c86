"""Joins a wayside controller to its ports."""

from collections.abc import Sequence

from hal._events import Journal
from hal._guest.naming import Guest
from hal._ports import Clock, GroundRadioPort, Store
from hal._radio.link import SEED_BYTES, Entropy, fresh_values
from hal._serial.lines import AllLines, Lines
from hal._tape import Tape
from wayside._config import WaysideConfig
from wayside._control_room.orders import Order
from wayside._control_room.wire import encode_order
from wayside._controller import Outputs, Wayside
from wayside._hosting.briefing import Briefing
from wayside._hosting.guest import GuestWayside

Controller = Wayside | GuestWayside


def start_controller(briefing: Briefing, journal: Journal, guest: Guest | None) -> Controller:
    """The guest, or else railrig's own."""
    if guest:
        return GuestWayside(guest, briefing, journal)
    config, seed, now_ms, records = briefing
    return Wayside(now_ms, config, records, fresh_values(seed), journal)


def taped(outputs: Outputs) -> tuple[object, ...]:
    """What a tape holds of a cycle's outputs: all that leaves the program."""
    return sorted(outputs.slots.items()), outputs.packets, f"{outputs.lines:x}"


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
        *,
        guest: Guest | None = None,
        tape: Tape | None = None,
    ) -> None:
        self._clock = clock
        self._radio = radio
        self._store = store
        self._tape = tape
        self._lines = AllLines(clock.now_ms(), boards)
        briefing = Briefing(config, entropy(SEED_BYTES), clock.now_ms(), store.load())
        self.controller = start_controller(briefing, journal, guest)
        if tape:
            tape.add({"start": briefing.without_keys()})

    def order(self, order: Order) -> str | None:
        """Carry out an order durably, or say why not. Trains hear of it in the next cycle."""
        now_ms = self._clock.now_ms()
        refusal, records = self.controller.order(now_ms, order)
        if records:
            self._store.commit(records)
        if self._tape:
            given = {"order": encode_order(order), "time_ms": now_ms, "refusal": refusal}
            self._tape.add(given)
        return refusal

    def cycle(self) -> dict[int, int]:
        """Read the ports, step the controller, write the ports. Returns the stop limits sent."""
        radio = self._radio
        heard, failed = radio.receive(), radio.failed_stations()
        # The clock is read last. A packet must never seem to have come earlier than it did.
        now_ms = self._clock.now_ms()
        inputs = self._lines.read(now_ms)
        outputs = self.controller.step(now_ms, heard, failed, inputs)
        if outputs.records:
            self._store.commit(outputs.records)
        self._lines.write(outputs.lines)
        for train, stations in outputs.slots.items():
            radio.open_slots(train, stations)
        for station, packet in outputs.packets:
            radio.send(station, packet)
        if self._tape:
            levels = None if inputs is None else f"{inputs:x}"
            self._tape.add((now_ms, heard, sorted(failed), levels, *taped(outputs)))
        return outputs.grants

    def close(self) -> None:
        """End a guest's process."""
        if isinstance(self.controller, GuestWayside):
            self.controller.close()
