"""The serial link between an onboard program and its I/O board: the messages, and their codec.

    codec = Codec()
    port.write(codec.encode(Identify()))
    for message in codec.decode(port.read()):
        ...

The C in this folder is the same that the firmware is built from. docs/protocol.md has the bytes.
"""

from hal.serial._codec import Codec, Frame, Message
from hal.serial._identity import Identify, Identity, Role
from hal.serial._messages import (
    BOARD_TIMEOUT_MS,
    FULL_DEMAND,
    BaliseReading,
    Command,
    Outputs,
    Status,
    Wheel,
)

# The rest of `hal` also uses `_frames`, and the C structures of the messages.
__all__ = [
    "BOARD_TIMEOUT_MS",
    "FULL_DEMAND",
    "BaliseReading",
    "Codec",
    "Command",
    "Frame",
    "Identify",
    "Identity",
    "Message",
    "Outputs",
    "Role",
    "Status",
    "Wheel",
]
