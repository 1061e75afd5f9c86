"""Checks a bench from the machine outward: ports, firmware, round trip, wiring."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median

from firmware_sim._firmware import is_own_build
from hal._ports import RigError
from hal._probes import Probe
from hal._serial_ports import close_port, device_of, open_port
from hal.serial import Role
from hil._bench_setup.findings import Finding
from hil._bench_setup.machine import Machine
from hil._bench_setup.wiring import check_wiring
from hil._rigs.realtime import RigFile, load_rig_file

_ROUND_TRIPS = 20

#: The plant gives a stimulus board's reports about this long to come.
_SLOW_TRIP_MS = 15


def examine(rig_file: Path | None, ports: Sequence[str]) -> Iterator[Finding]:
    """Findings, as they are made. No port is opened but those that are named."""
    rig, machine = load_rig_file(rig_file) if rig_file else RigFile(), Machine()
    yield from machine.tools()
    yield from machine.usb_ports()
    yield machine.jitter()
    boards = [(port, None) for port in ports] + [(rig.wayside.io, Role.WAYSIDE)]
    for port, role in boards:
        with ExitStack() as stack:
            if port:
                yield from _board(machine, port, rig.baud, role, stack)
    for train in rig.train:
        with ExitStack() as stack:
            if train.io and train.stimulus:
                io = yield from _board(machine, train.io, rig.baud, Role.ONBOARD, stack)
                stimulus = yield from _board(
                    machine, train.stimulus, rig.baud, Role.STIMULUS, stack
                )
                if io and stimulus:
                    yield from check_wiring(io, stimulus, train.id)
    for modem in filter(None, [rig.wayside.modem, *(train.modem for train in rig.train)]):
        try:
            close_port(open_port(modem, rig.modem_baud))
        except RigError as error:
            yield Finding("FAIL", "modem", str(error))
        else:
            yield Finding("ok", modem, "the modem's port opens")


def _board(
    machine: Machine, port: str, baud: int, role: Role | None, stack: ExitStack
) -> Generator[Finding, None, Probe | None]:
    probe = stack.enter_context(closing(Probe(port, baud)))
    try:
        if "://" not in port:
            yield from machine.port(device_of(port))
        identity = probe.identify(role)
    except RigError as error:
        junk = f"; it sent {probe.frames.bad_bytes} bytes of junk" if probe.frames.bad_bytes else ""
        yield Finding("FAIL", port, str(error).removeprefix(f"{port}: ") + junk)
        return None
    if is_own_build(identity):
        yield Finding("ok", port, str(identity))
    else:
        yield Finding("note", port, f"{identity}, which is not this railrig's own build")

    junk_before, trips_ms = probe.frames.bad_bytes, []
    for _ in range(_ROUND_TRIPS):
        asked_s = time.monotonic()
        if probe.ask():
            trips_ms.append(1000 * (time.monotonic() - asked_s))
    text = (
        f"round trip {median(trips_ms or [0]):.1f} ms, {len(trips_ms)} of {_ROUND_TRIPS} answered"
    )
    is_good = len(trips_ms) == _ROUND_TRIPS and median(trips_ms) < _SLOW_TRIP_MS
    yield Finding("ok" if is_good else "note", port, text)
    if junk_bytes := probe.frames.bad_bytes - junk_before:
        cause = "a modem manager or a login console may be writing to it, or the cable is bad"
        yield Finding("note", port, f"{junk_bytes} bytes of junk: {cause}")
    return probe
