"""The message that passes an operator's word on where a train stands. See docs/protocol.md."""

from struct import Struct
from typing import NamedTuple

from hal.radio._packets import packed

_KIND = 5
_SIGHTING = Struct("<BBIii")


class Sighting(NamedTuple):
    """Wayside to train: its front was seen standing between two distances. It may go on sight."""

    trip: int
    #: How long before the message was sent.
    age_ms: int
    front_min_mm: int
    front_max_mm: int

    def encode(self) -> bytes:
        """The payload."""
        return packed(_SIGHTING, self, _KIND, *self)


def decode_sighting(data: bytes) -> Sighting | None:
    """The sighting in a payload, or None if it is something else."""
    if len(data) != _SIGHTING.size or data[0] != _KIND:
        return None
    sighting = Sighting(*_SIGHTING.unpack(data)[1:])
    return sighting if sighting.front_min_mm <= sighting.front_max_mm else None
