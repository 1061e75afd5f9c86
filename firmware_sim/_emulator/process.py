"""A pair of emulated boards in a process of its own, for a bench to open as it would real ones."""

import signal
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from firmware_sim._emulator.harness import build_harness
from firmware_sim._emulator.server import IO_PORT, STIMULUS_PORT
from firmware_sim._firmware import build_image
from hal._ports import RigError
from hal._process import ModuleProcess
from hal.serial import Role

_START_S = 30


class EmulatedBoards(NamedTuple):
    """The two ports, and what presses the I/O board's reset button."""

    io: str
    stimulus: str
    reset: Callable[[], None]


def start_emulator(stack: ExitStack) -> EmulatedBoards:
    """It ends with the stack. A part of the toolchain that is missing raises `RigError`."""
    for role in (Role.ONBOARD, Role.STIMULUS):
        build_image(role)
    build_harness()
    ports = Path(stack.enter_context(TemporaryDirectory(prefix="railrig-")))
    emulator = ModuleProcess("emulator", "firmware_sim._emulator", [ports], ports / "log")
    stack.enter_context(closing(emulator)).start()
    until_s = time.monotonic() + _START_S
    while not (ports / STIMULUS_PORT).exists():
        if emulator.was_killed() or time.monotonic() > until_s:
            raise RigError("the emulator does not start")
        time.sleep(0.02)
    reset = partial(emulator.signal, signal.SIGUSR1)
    return EmulatedBoards(str(ports / IO_PORT), str(ports / STIMULUS_PORT), reset)
