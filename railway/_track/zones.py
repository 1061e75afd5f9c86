"""How a part of the track is signalled."""

from enum import Enum
from typing import NamedTuple

from railway._track.places import Stretch


class Signalling(Enum):
    """How the wayside finds a train, and how it tells it its stop limit."""

    #: By radio, both ways.
    MOVING = "moving"
    #: By track circuits, both ways.
    FIXED = "fixed"
    #: By track circuits, and by balises at the signals.
    ATS_P = "ats_p"


class Zone(NamedTuple):
    """A stretch that has fixed blocks. `signals_mm` lie between its two ends."""

    signalling: Signalling
    low_mm: int
    high_mm: int
    signals_mm: tuple[int, ...]
    track: str | None = None

    @property
    def stretch(self) -> Stretch:
        """Where it lies."""
        return Stretch(self.track, self.low_mm, self.high_mm)
