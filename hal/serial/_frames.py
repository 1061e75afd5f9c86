"""Frames for the links whose messages Python reads and writes."""

from enum import IntEnum
from typing import Any

from hal._native import ffi, lib

MAX_PAYLOAD: int = lib.FRAME_MAX_PAYLOAD


class Kind(IntEnum):
    """The kinds of frame that Python reads or writes."""

    IDENTIFY = lib.KIND_IDENTIFY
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
        self.writer: Any = ffi.new("frame_writer *")
        self._payload, self._wire = ffi.buffer(self._reader.payload), ffi.buffer(self.writer.wire)

    @property
    def bad_bytes(self) -> int:
        """Those that were no part of a good frame."""
        return int(self._reader.bad_bytes)

    def read(self, data: bytes) -> list[tuple[int, bytes]]:
        """The kind and the payload of each frame that some bytes complete."""
        reader, frames, at = self._reader, [], 0
        while at < len(data) and (at := lib.frames_next(reader, data, at, len(data))):
            frames.append((reader.kind, self._payload[: reader.length]))
        return frames

    def write(self, kind: int, payload: bytes = b"") -> bytes:
        """The next frame."""
        return self.written(lib.frame_write(self.writer, kind, payload, len(payload)))

    def written(self, length: int) -> bytes:
        """The frame that some C has just put in `writer`."""
        frame: bytes = self._wire[:length]
        return frame


def reader_holding(kind: int, payload: bytes) -> Any:
    """A `frame_reader *` that has just read a frame, for the C that decodes it."""
    return ffi.new("frame_reader *", {"kind": kind, "length": len(payload), "payload": payload})
