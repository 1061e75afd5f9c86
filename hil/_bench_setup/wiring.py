"""Tests each wire between an I/O board and its stimulus board."""

from collections.abc import Iterator

from hal._boards import Edges, Segment
from hal._probes import BoardPairTester, Probe
from hil._bench_setup.findings import Finding

_EDGES = 37
_BALISE = 0xA5C3_0F71
_SENSOR_PINS = ("D2, D3", "D4, D5")


def check_wiring(io: Probe, stimulus: Probe, name: str) -> Iterator[Finding]:
    """It releases the brake line for a moment, which is why it needs a stimulus board."""
    for what, pins, fault in wires(BoardPairTester(io, stimulus)):
        if fault:
            yield Finding("FAIL", f"{name}, {what}", f"{fault}; check {pins} and ground")
        else:
            yield Finding("ok", f"{name}, {what}", f"wired rightly ({pins})")


def wires(pair: BoardPairTester) -> Iterator[tuple[str, str, str | None]]:
    """Each group of wires: what it carries, its pins, and what is wrong with it, if anything."""
    for sensor, pins in enumerate(_SENSOR_PINS):
        turning = Edges(_EDGES, 100, 400)
        counted = pair.count(Segment(20_000, (Edges(), turning) if sensor else (turning, Edges())))
        seen = "{} edges were counted as {} on sensor 1 and {} on sensor 2".format(_EDGES, *counted)
        holds = (counted[sensor], counted[1 - sensor]) == (_EDGES, 0)
        yield f"wheel sensor {sensor + 1}", pins, None if holds else seen

    number = pair.status().reading.number
    pair.play(Segment(20_000, telegram=(100, _BALISE)))
    telegram = pair.status().reading
    holds = (telegram.number, telegram.balise) == ((number + 1) % 256, _BALISE)
    yield "telegram", "D8, D9, D10", None if holds else "a telegram did not arrive"

    released, applied = pair.command(0xA6, 0x59, False), pair.command(0, 0xC3, True)
    holds = (released.service_brake, applied.service_brake) == (0x59, 0xC3)
    yield "demands", "A0, A1, A2", None if holds else "a demand did not arrive"
    holds = released.emergency_released and not applied.emergency_released
    yield "emergency brake", "A3", None if holds else "the line does not follow"
