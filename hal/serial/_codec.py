"""From messages to the bytes of a serial link, and back. It runs the firmware's own C."""

from dataclasses import dataclass
from struct import Struct, error
from typing import TypeAlias

from hal._native import ffi, lib
from hal.serial._frames import MAX_PAYLOAD, Frames, Kind, reader_holding
from hal.serial._identity import Identify, Identity, read_identity
from hal.serial._messages import (
    Command,
    Status,
    native_command,
    native_status,
    plain_command,
    plain_status,
)
from railway import InputError

_IDENTITY = Struct("<BBI")


@dataclass(frozen=True)
class Frame:
    """Any other frame: one of another kind, or one whose payload has the wrong length."""

    kind: int
    payload: bytes = b""


Message: TypeAlias = Status | Command | Identify | Identity | Frame


class Codec:
    """One end of a serial link. It numbers the frames that it writes, and does no I/O."""

    def __init__(self) -> None:
        self._frames = Frames()

    @property
    def bad_bytes(self) -> int:
        """How many of the bytes so far were no part of a good frame. It wraps at 2³²."""
        return self._frames.bad_bytes

    def encode(self, message: Message) -> bytes:
        """The next frame. A value that does not fit its field raises `InputError`."""
        frames = self._frames
        match message:
            case Status():
                return frames.written(lib.board_write_status(frames.writer, native_status(message)))
            case Command():
                native = native_command(message)
                return frames.written(lib.board_write_command(frames.writer, native))
            case Identify():
                return frames.write(Kind.IDENTIFY)
            case Identity(role, protocol, build):
                try:
                    return frames.write(lib.KIND_IDENTITY, _IDENTITY.pack(role, protocol, build))
                except error as cause:
                    raise InputError("", "identity", f"does not fit its frame: {cause}") from None
            case Frame(kind, payload):
                if not 0 <= kind <= 0xFF or len(payload) > MAX_PAYLOAD:
                    raise InputError(
                        "", "frame", f"takes a kind of one byte, and {MAX_PAYLOAD} more"
                    )
                return frames.write(kind, bytes(payload))
        raise InputError("", "message", f"is no serial message: {message!r}")

    def decode(self, data: bytes) -> list[Message]:
        """The messages that some bytes complete. Damaged and repeated frames are left out."""
        return [_message(kind, payload) for kind, payload in self._frames.read(bytes(data))]


def _message(kind: int, payload: bytes) -> Message:
    reader = reader_holding(kind, payload)
    if lib.board_read_status(reader, status := ffi.new("board_status *")):
        return plain_status(status)
    if lib.board_read_command(reader, command := ffi.new("board_command *")):
        return plain_command(command)
    if lib.identity_is_request(reader):
        return Identify()
    return read_identity(kind, payload) or Frame(kind, payload)
