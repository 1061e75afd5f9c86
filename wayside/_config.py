"""All that the wayside program is told before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from railway._track import Position, Track


class BaseStation(NamedTuple):
    """A station's number, its site, and the two ends of what the radio plan says it covers."""

    number: int
    site: Position
    ends: tuple[Position, Position]


@dataclass(frozen=True)
class WaysideConfig:
    """The track, the radio plan, and each train's key by its number."""

    track: Track
    margin_mm: int
    stations: tuple[BaseStation, ...]
    slots: int
    #: Whether a train is told of its next base station, and that station of the train.
    reservation: bool
    radio_timeout_ms: int
    keys: Mapping[int, bytes] = field(repr=False)
