"""What the program leaves for its next run, and the file that holds it."""

import fcntl
import os
from pathlib import Path
from struct import Struct
from typing import NamedTuple
from zlib import crc32

from hal.radio import LowAdhesion
from railway import InputError

#: After the body come one less than its version of these, each with its length first: the path,
#: and the stretches of low adhesion.
_NEWEST = 3
_STRETCH = Struct("<iiI")
_MAGIC = b"RRMO"
_BODY = Struct("<4sHI6iH?")
_LENGTH = Struct("<H")
_CRC = Struct("<I")
_MOST_BYTES = 8192


class Memo(NamedTuple):
    """The bounds on which the last command was decided, and how far the journey had come."""

    front_mm: tuple[int, int]
    speed_mm_s: tuple[int, int]
    scale_ppm: tuple[int, int]
    calls: int
    is_dwelling: bool
    #: The bytes of the last `PathAhead`, if it has been told one.
    path: bytes = b""
    low_adhesion: tuple[LowAdhesion, ...] = ()


class MemoFile:
    """One small write a cycle, with no flush: it outlives the program, and not the machine.

    It belongs under /run, where a loss of power removes it: an old copy would be believed. An
    empty file says that the train has been placed at its start. With none, its place is unknown.
    """

    def __init__(self, file: Path, journey: str, *, place: bool = False) -> None:
        self._file = file
        self._journey = crc32(journey.encode())
        try:
            self._descriptor = os.open(file, os.O_RDWR | (os.O_CREAT if place else 0), 0o600)
        except OSError as error:
            if isinstance(error, FileNotFoundError) and not place:
                raise self._refusal("is missing, so the train's place is not known") from None
            raise InputError(file, "", f"cannot be opened: {error.strerror}") from None
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self.close()
            raise InputError(file, "", "is in use by another program") from None
        if place:
            os.ftruncate(self._descriptor, 0)

    def read(self) -> Memo | None:
        """The memo, if an earlier run has left one."""
        data = os.pread(self._descriptor, _MOST_BYTES, 0)
        if not data:
            return None
        version = int.from_bytes(data[len(_MAGIC) :][:2], "little")
        size, tails = _BODY.size, [b""] * (_NEWEST - 1)
        for tail in range(min(version, _NEWEST) - 1):
            start = size + _LENGTH.size
            size = start + int.from_bytes(data[size:start], "little")
            tails[tail] = data[start:size]
        body = data[:size]  # what a longer memo has left behind it is passed over
        if not data.startswith(body + _CRC.pack(crc32(body))) or len(body) < size:
            raise self._refusal("is damaged, or is not a memo")
        magic, _, journey, *bounds, calls, is_dwelling = _BODY.unpack_from(body)
        if (magic, journey) != (_MAGIC, self._journey) or not 1 <= version <= _NEWEST:
            raise self._refusal("is of another journey")
        front_mm, speed_mm_s, scale_ppm = zip(bounds[::2], bounds[1::2], strict=True)
        stretches = tuple(map(LowAdhesion._make, _STRETCH.iter_unpack(tails[1])))
        return Memo(front_mm, speed_mm_s, scale_ppm, calls, is_dwelling, tails[0], stretches)

    def write(self, memo: Memo) -> None:
        """Replace the memo."""
        bounds = (*memo.front_mm, *memo.speed_mm_s, *memo.scale_ppm)
        tails = [memo.path, b"".join(_STRETCH.pack(*each) for each in memo.low_adhesion)]
        while tails and not tails[-1]:
            tails.pop()
        version = len(tails) + 1
        body = _BODY.pack(_MAGIC, version, self._journey, *bounds, memo.calls, memo.is_dwelling)
        body += b"".join(_LENGTH.pack(len(tail)) + tail for tail in tails)
        os.pwrite(self._descriptor, body + _CRC.pack(crc32(body)), 0)

    def close(self) -> None:
        """Let go of the file."""
        os.close(self._descriptor)

    def _refusal(self, what: str) -> InputError:
        return InputError(self._file, "", f"{what}; if it stands at start_m, say so with --place")
