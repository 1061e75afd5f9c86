"""Tests each wire between an I/O board and its stimulus board."""

from collections.abc import Iterator
from typing import Any

from hal._errors import RigError
from hal._serial.board_clock import since_us
from hal._serial.board_link import BoardLink
from hal._serial.frames import Kind
from hal._serial.stimulus import Edges, Played, Segment
from hil._care.findings import Finding
from hil._rigs.realtime.probe import HANDSHAKE_S, Probe
from hil._rigs.realtime.segments import idle_report

_SETTLE_S = 0.06
_EDGES = 37
_BALISE = 0xA5C3_0F71
_SENSOR_PINS = ("D2, D3", "D4, D5")


class _Pair:
    def __init__(self, io: Probe, stimulus: Probe) -> None:
        self._io = io
        self._stimulus = stimulus
        self._link = BoardLink()

    def status(self) -> Any:
        """One that was taken after all that has been done so far."""
        self._io.port.read()
        fresh = 0
        for _ in range(int(HANDSHAKE_S / 0.02)):
            list(self._stimulus.listen(0.02))
            fresh += self._link.receive(self._io.port.read())
            if fresh > 2:
                return self._link.status
        raise RigError(f"{self._io.name}: it sends no status")

    def play(self, segment: Segment) -> None:
        payload = segment._replace(last=True).encode(idle_report(self._stimulus).received)
        self._stimulus.send(Kind.SEGMENT, payload)
        list(self._stimulus.listen(_SETTLE_S))
        idle_report(self._stimulus)

    def command(self, traction: int, service_brake: int, emergency: bool) -> Played:
        self.status()
        self._io.port.write(self._link.command(traction, service_brake, emergency))
        self.status()
        return idle_report(self._stimulus)


def check_wiring(io: Probe, stimulus: Probe, name: str) -> Iterator[Finding]:
    """It releases the brake line for a moment, which is why it needs a stimulus board."""
    pair = _Pair(io, stimulus)

    def verdict(holds: bool, what: str, pins: str, seen: str) -> Finding:
        if holds:
            return Finding("ok", f"{name}, {what}", f"wired rightly ({pins})")
        return Finding("FAIL", f"{name}, {what}", f"{seen}; check {pins} and ground")

    for sensor, pins in enumerate(_SENSOR_PINS):
        before = [each.count for each in pair.status().sensor]
        turning = Edges(_EDGES, 100, 400)
        pair.play(Segment(20_000, (Edges(), turning) if sensor else (turning, Edges())))
        counted = [
            since_us(now.count, then)
            for now, then in zip(pair.status().sensor, before, strict=True)
        ]
        seen = (
            f"{_EDGES} edges were counted as {counted[0]} on sensor 1 and {counted[1]} on sensor 2"
        )
        holds = (counted[sensor], counted[1 - sensor]) == (_EDGES, 0)
        yield verdict(holds, f"wheel sensor {sensor + 1}", pins, seen)

    number = pair.status().telegram.number
    pair.play(Segment(20_000, telegram=(100, _BALISE)))
    telegram = pair.status().telegram
    holds = (telegram.number, telegram.balise) == ((number + 1) % 256, _BALISE)
    yield verdict(holds, "telegram", "D8, D9, D10", "a telegram did not arrive")

    released, applied = pair.command(0xA6, 0x59, False), pair.command(0, 0xC3, True)
    demands = (released.service_brake, applied.service_brake)
    yield verdict(demands == (0x59, 0xC3), "demands", "A0, A1, A2", "a demand did not arrive")
    lines = (released.emergency_released, applied.emergency_released)
    yield verdict(lines == (True, False), "emergency brake", "A3", "the line does not follow")
