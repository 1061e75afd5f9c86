"""Words the difference between what a tape holds and what a controller gives now."""

from collections.abc import Sequence
from typing import Any

import msgpack

from hal.serial import Codec, Command


def first_difference(
    names: Sequence[str], recorded: Sequence[Any], outputs: Sequence[Any]
) -> str | None:
    """Among some outputs, each with its name. None if there is none."""
    for name, old, new in zip(
        names, recorded, msgpack.unpackb(msgpack.packb(outputs)), strict=True
    ):
        if old != new:
            return f"{name} was {_worded(old)}, and is now {_worded(new)}"
    return None


def _worded(output: Any) -> str:
    if not output:
        return "nothing"
    if isinstance(output, bytes):
        for message in Codec().decode(output):
            if isinstance(message, Command):
                demands = "traction {0.traction}, service brake {0.service_brake}"
                brake = "applied" if message.outputs.emergency_brake else "released"
                return f"{demands.format(message.outputs)}, emergency brake {brake}"
        return output.hex()
    if isinstance(output, list) and isinstance(output[0][1], bytes):
        packets = [
            f"{len(data)} bytes ending {data[-4:].hex()} at station {n}" for n, data in output
        ]
        return " and ".join(packets[:4]) + " and more" * (len(packets) > 4)
    return repr(output)
