"""The recording: a header, the trace, the tapes and the summary. docs/outputs.md has the bytes."""

import json
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from struct import Struct
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from hil._recording.trace import ROW, Block
from railway import InputError

FORMAT = 1

_MAGIC = b"railrig recording\n"
_VERSION = Struct("<H")
_CHUNK = Struct("<4sII")  # kind, length, CRC-32
_SHAPE = Struct("<II")  # cycles, trains
_TAPE_PART = Struct("<HHq")  # train, trip, zero
_HEADER, _TRACE, _POINTS, _TAPE, _SUMMARY = b"HEAD", b"ROWS", b"LIES", b"TAPE", b"SUMM"

#: A tape is mostly checksums and ciphertext, which do not shrink.
_FAST_COMPRESSION, _NO_COMPRESSION = 1, 0

#: In place of a train's number.
WAYSIDE = 0xFFFF


class TapePart(NamedTuple):
    """The next bytes of one program's tape. The run's time counts from `zero_ms` on its clock."""

    train: int
    trip: int
    zero_ms: int
    data: bytes


class Recorder:
    """Writes a recording. Each chunk is whole on disk before the next begins."""

    def __init__(self, file: Path, header: dict[str, Any]) -> None:
        self._stream = file.open("xb")
        self._lies: Sequence[int | None] = ()
        self._stream.write(_MAGIC + _VERSION.pack(FORMAT))
        self._write(_HEADER, json.dumps({**header, "columns": ROW.descr}).encode())

    def add(self, block: Block, lies: Sequence[int | None]) -> None:
        """Append a block, byte by byte of the row: like bytes then stand together, and shrink."""
        if lies != self._lies:
            self._lies = lies
            self._write(_POINTS, json.dumps([int(block["time_ms"][0, 0]), lies]).encode())
        planes = block.view(np.uint8).reshape(*block.shape, ROW.itemsize).transpose(2, 1, 0)
        self._write(_TRACE, _SHAPE.pack(*block.shape) + planes.tobytes())

    def add_tape(self, part: TapePart) -> None:
        """Append a part of a tape."""
        self._write(_TAPE, _TAPE_PART.pack(*part[:-1]) + part.data, _NO_COMPRESSION)

    def finish(self, summary: dict[str, Any]) -> None:
        """Append the summary, which marks the recording as complete."""
        self._write(_SUMMARY, json.dumps(summary).encode())

    def close(self) -> None:
        """Close the file, complete or not."""
        self._stream.close()

    def _write(self, kind: bytes, data: bytes, level: int = _FAST_COMPRESSION) -> None:
        packed = zlib.compress(data, level)
        self._stream.write(_CHUNK.pack(kind, len(packed), zlib.crc32(packed)) + packed)
        self._stream.flush()


class Recording:
    """Reads a recording. One that was cut short opens up to its last whole block."""

    def __init__(self, file: Path) -> None:
        self._file = file
        header = next(self._chunks(_HEADER), None)
        if header is None:
            raise InputError(file, "", "ends before its header does")
        self.header: dict[str, Any] = json.loads(header)
        self.columns = np.dtype([(name, code) for name, code in self.header["columns"]])

    def blocks(self) -> Iterator[Block]:
        """The trace, a block at a time."""
        for data in self._chunks(_TRACE):
            cycles, trains = _SHAPE.unpack_from(data)
            planes = np.frombuffer(data, np.uint8, offset=_SHAPE.size).reshape(-1, trains, cycles)
            rows = np.ascontiguousarray(planes.transpose(2, 1, 0))
            yield rows.view(self.columns).reshape(cycles, trains)

    def lies(self) -> list[tuple[int, list[int | None]]]:
        """From each time on, the lie in which each points are locked, if any."""
        return [tuple(json.loads(data)) for data in self._chunks(_POINTS)]

    def tape_parts(self) -> Iterator[TapePart]:
        """The programs' tapes, a part at a time."""
        for data in self._chunks(_TAPE):
            train, trip, zero_ms = _TAPE_PART.unpack_from(data)
            yield TapePart(train, trip, zero_ms, data[_TAPE_PART.size :])

    def summary(self) -> dict[str, Any] | None:
        """The run's summary, or None if the run did not reach its end."""
        return next((json.loads(data) for data in self._chunks(_SUMMARY)), None)

    def _chunks(self, wanted: bytes) -> Iterator[bytes]:
        with self._open() as stream:
            self._check_version(stream)
            while len(head := stream.read(_CHUNK.size)) == _CHUNK.size:
                kind, length, crc = _CHUNK.unpack(head)
                packed = stream.read(length)
                if len(packed) < length:
                    return
                if zlib.crc32(packed) != crc:
                    raise InputError(self._file, f"byte {stream.tell() - length}", "is damaged")
                if kind == wanted:
                    yield zlib.decompress(packed)

    def _open(self) -> BinaryIO:
        try:
            return self._file.open("rb")
        except OSError as error:
            raise InputError(self._file, "", f"cannot be read: {error.strerror}") from None

    def _check_version(self, stream: BinaryIO) -> None:
        start = stream.read(len(_MAGIC) + _VERSION.size)
        if start[: -_VERSION.size] != _MAGIC:
            raise InputError(self._file, "", "is not a railrig recording")
        (version,) = _VERSION.unpack_from(start, len(_MAGIC))
        if version != FORMAT:
            cause = f"is {version}, and this railrig reads format {FORMAT}"
            raise InputError(self._file, "format", cause)


def is_recording(file: Path) -> bool:
    """Whether a file begins as a recording does."""
    try:
        with file.open("rb") as stream:
            return stream.read(len(_MAGIC)) == _MAGIC
    except OSError:
        return False
