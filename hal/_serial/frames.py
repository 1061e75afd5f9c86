"""Frames for the links that are not on the control loop's hot path."""

from collections.abc import Iterator
from enum import IntEnum

from hal._native import ffi, lib

MAX_PAYLOAD: int = lib.FRAME_MAX_PAYLOAD


class Kind(IntEnum):
    """The kinds of frame that Python reads or writes."""

    STATUS = lib.KIND_STATUS
    COMMAND = lib.KIND_COMMAND
    IDENTIFY = lib.KIND_IDENTIFY
    IDENTITY = lib.KIND_IDENTITY
    LINES = lib.KIND_LINES
    SET_LINES = lib.KIND_SET_LINES
    SEGMENT = lib.KIND_SEGMENT
    PLAYED = lib.KIND_PLAYED
    RADIO_PART = lib.KIND_RADIO_PART
    RADIO_END = lib.KIND_RADIO_END


class Frames:
    """One end of a link. It does no I/O."""

    def __init__(self) -> None:
        self._reader = ffi.new("frame_reader *")
        self._writer = ffi.new("frame_writer *")

    @property
    def bad_bytes(self) -> int:
        """Those that were no part of a good frame."""
        return int(self._reader.bad_bytes)

    def read(self, data: bytes) -> Iterator[tuple[int, bytes]]:
        """The kind and the payload of each frame that some bytes complete."""
        reader = self._reader
        for byte in data:
            if lib.frame_read(reader, byte):
                yield reader.kind, ffi.buffer(reader.payload, reader.length)[:]

    def write(self, kind: Kind, payload: bytes = b"") -> bytes:
        """The next frame."""
        length = lib.frame_write(self._writer, kind, payload, len(payload))
        frame: bytes = ffi.buffer(self._writer.wire, length)[:]
        return frame
