"""Joins a wayside controller to its ports."""

from collections.abc import Sequence

from hal._boards import AllLines, Lines
from hal._external import ExternalController
from hal._journal import Journal
from hal._keys import SEED_BYTES, Entropy, fresh_values
from hal._ports import Clock, GroundRadioPort, Store
from hal._tape import Tape
from wayside._config import WaysideConfig
from wayside._controller import Outputs, Wayside
from wayside._gravity import GravityWayside
from wayside._orders import Order, encode_order
from wayside._program.external import ExternalWayside
from wayside._program.start_config import WaysideStart

Controller = Wayside | GravityWayside | ExternalWayside


def start_controller(
    start: WaysideStart, journal: Journal, external: ExternalController | None
) -> Controller:
    """The external controller, or else railrig's own."""
    if external:
        return ExternalWayside(external, start, journal)
    config, seed, now_ms, records = start
    if config.gravity_blocks:
        return GravityWayside(config.gravity_blocks)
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
        external: ExternalController | None = None,
        tape: Tape | None = None,
    ) -> None:
        self._clock = clock
        self._radio = radio
        self._store = store
        self._tape = tape
        self._lines = AllLines(clock.now_ms(), boards)
        start = WaysideStart(config, entropy(SEED_BYTES), clock.now_ms(), store.load())
        self.controller = start_controller(start, journal, external)
        if tape:
            tape.add({"start": start.without_keys()})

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
        """End an external controller's process."""
        if isinstance(self.controller, ExternalWayside):
            self.controller.close()
