"""The messages to and from a stimulus board. docs/protocol.md has the bytes."""

from struct import Struct
from typing import NamedTuple

TICKS_PER_US = 2

_NEVER = 0xFFFF
_SEGMENT = Struct("<B?H" + "hHBH" * 2 + "HI")
_PLAYED = Struct("<5B?")


class Edges(NamedTuple):
    """One sensor's edges in a segment, evenly spaced. The number is negative if it rolls back."""

    number: int = 0
    first_us: float = 0
    period_us: float = 0


class Segment(NamedTuple):
    """Up to 30 ms of motion, and the balise that is passed in it, if any."""

    length_us: float
    wheels: tuple[Edges, Edges] = (Edges(), Edges())
    telegram: tuple[float, int] | None = None
    last: bool = False

    def encode(self, number: int, stretch: float = 1.0) -> bytes:
        """The payload. `stretch` makes up for the board's clock."""
        ticks_per_us = TICKS_PER_US * stretch
        length = round(self.length_us * ticks_per_us)
        fields: list[int] = []
        for count, first_us, period_us in self.wheels:
            first = min(int(first_us * ticks_per_us), length)
            # Rounded down, and short enough for every edge to be in the segment.
            longest = 256 * (length - first) // max(abs(count) - 1, 1)
            period, fraction = divmod(min(int(256 * period_us * ticks_per_us), longest), 256)
            fields += [count, first, fraction, period]
        at_us, balise = self.telegram or (None, 0)
        at = _NEVER if at_us is None else min(int(at_us * ticks_per_us), length)
        return _SEGMENT.pack(number % 256, self.last, length, *fields, at, balise)


class Played(NamedTuple):
    """The board's report at the end of a segment, or every 20 ms while it is idle."""

    #: These three count from its reset, and wrap at 256.
    played: int
    received: int
    underruns: int
    traction: int
    service_brake: int
    emergency_released: bool

    @classmethod
    def decode(cls, payload: bytes) -> "Played | None":
        """The report in a payload of its kind."""
        return cls(*_PLAYED.unpack(payload)) if len(payload) == _PLAYED.size else None
