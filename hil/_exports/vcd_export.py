"""The boards' signals as a value change dump, for PulseView or GTKWave."""

from collections import deque
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
from numpy.typing import NDArray
from vcd import VCDWriter

from firmware_sim._plant import Brake
from hil._recording import Block, Recording
from railway._track import Lie

#: Each signal's bits. Some tools show only those of one bit.
_WIDTHS = {
    "emergency_released": 1,
    "pulling": 1,
    "braking": 1,
    "traction": 8,
    "service_brake": 8,
    "count_1": 32,
    "count_2": 32,
    "balise": 32,
}


def write_vcd(recording: Recording, file: Path) -> None:
    """A scope for each train, and one for each set of points. A signal is `x` until it is there."""
    header = recording.header
    with file.open("w", encoding="ascii") as stream, VCDWriter(stream, "1 ms", date="") as writer:

        def declare(group: str, name: str, widths: dict[str, int]) -> list[Any]:
            scope = (group, quote(name, safe="").replace(".", "%2E"))
            return [writer.register_var(scope, each, "wire", bits) for each, bits in widths.items()]

        trains = [declare("trains", train["id"], _WIDTHS) for train in header["trains"]]
        detection = {lie.name.lower(): 1 for lie in Lie}
        points = [declare("points", each["id"], detection) for each in header["points"]]
        lies, end_ms = deque(recording.lies()), 0
        for block in recording.blocks():
            times_ms, numbers = block["time_ms"][:, 0].tolist(), block["train"][0].tolist()
            while lies and lies[0][0] <= times_ms[0]:
                for wires, locked in zip(points, lies.popleft()[1], strict=True):
                    for wire, lie in zip(wires, Lie, strict=True):
                        writer.change(wire, times_ms[0], locked == lie)
            values = _signals(block)
            changed = np.diff(values, axis=0, prepend=-1) != 0
            for (cycle, column, signal), value in zip(
                np.argwhere(changed).tolist(), values[changed].tolist(), strict=True
            ):
                writer.change(trains[numbers[column]][signal], times_ms[cycle], value)
            end_ms = times_ms[-1] + header["cycle_ms"]
        writer.close(end_ms)


def _signals(block: Block) -> NDArray[np.int64]:
    """By cycle, train and signal."""
    bits = {
        "emergency_released": block["brake"] != Brake.EMERGENCY,
        "pulling": block["traction"] > 0,
        "braking": block["service_brake"] > 0,
    }
    return np.stack([bits[n] if n in bits else block[n] for n in _WIDTHS], -1, dtype=np.int64)
