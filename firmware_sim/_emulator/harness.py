"""Emulated chips in virtual time: builds harness.c, and steps it."""

import subprocess
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path
from struct import Struct
from typing import NamedTuple, Self

from firmware_sim import _toolchain as toolchain
from firmware_sim._firmware import build_image
from hal._ports import RigError
from hal.serial import Role

CYCLES_PER_MS = 16_000

#: The wires of docs/bench.md, between the I/O board (chip 0) and the stimulus board (chip 1).
BENCH_WIRES = (
    *(f"1{pin}>0{pin}" for pin in ("D2", "D3", "D4", "D5", "B0", "B1", "B2")),
    *(f"0{pin}>1{pin}" for pin in ("C0", "C1", "C2", "C3")),
)

_PACKAGES = "gcc libsimavr-dev"
_TOP_OF_RAM = 0x8FF
_ORDER = Struct("=4I")  # cycles, action, and the bytes that follow for each UART
_ANSWER = Struct("=5I")  # the bytes that follow from each UART, probe changes, each lowest stack
_CHANGE = Struct("=QII")


class Action(IntEnum):
    """What can be done to the first chip."""

    NONE = 0
    RESET = 1
    HANG = 2


class Change(NamedTuple):
    """A probed pin went to a level."""

    cycle: int
    probe: str
    level: int


class Step(NamedTuple):
    """What happened in a step."""

    said: tuple[bytes, bytes]
    changes: list[Change]


def build_harness() -> Path:
    """The program, from the cache if it is there."""
    compiler = toolchain.need("cc", _PACKAGES)
    source = Path(__file__).with_name("harness.c")

    def make(folder: Path) -> None:
        command = [
            compiler,
            "-O2",
            *toolchain.WARNINGS,
            str(source),
            "-lsimavr",
            "-o",
            f"{folder}/harness",
        ]
        (folder / "warnings").write_text(toolchain.run(command, _PACKAGES), encoding="utf-8")

    return toolchain.cached(f"harness-{toolchain.digest([source])[:8]}", make) / "harness"


class Harness:
    """One or two chips. `wires` are as harness.c takes them. Use it in a `with` block."""

    def __init__(self, roles: Sequence[Role], wires: Sequence[str]) -> None:
        self._wires = wires
        images = [build_image(role).binary for role in roles]
        self._process = subprocess.Popen(
            [build_harness(), *images, "--", *wires],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # it ends when its input does, and need not see a Ctrl-C
        )
        self.cycle = 0
        #: The most stack that each chip has used.
        self.stack_bytes = (0, 0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def step(
        self, cycles: int, heard: Sequence[bytes] = (b"", b""), action: Action = Action.NONE
    ) -> Step:
        """Run on, with bytes for each chip's UART, which takes them at its own pace."""
        assert self._process.stdin
        self._process.stdin.write(_ORDER.pack(cycles, action, *map(len, heard)) + b"".join(heard))
        self._process.stdin.flush()
        first, second, changes, *stacks = _ANSWER.unpack(self._read(_ANSWER.size))
        self.cycle += cycles
        self.stack_bytes = (_TOP_OF_RAM - stacks[0], _TOP_OF_RAM - stacks[1])
        said = self._read(first), self._read(second)
        raw = _CHANGE.iter_unpack(self._read(changes * _CHANGE.size))
        return Step(said, [Change(cycle, self._wires[wire], level) for cycle, wire, level in raw])

    def _read(self, count: int) -> bytes:
        assert self._process.stdout
        data = self._process.stdout.read(count)
        if len(data) < count:
            raise RigError("the emulator has stopped")
        return data
