"""All that the wayside program is told before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from railway._track import Layout


class BaseStation(NamedTuple):
    """A station's number, its site, and the two ends of what the radio plan says it covers.

    In a network it has an entry for each way in which it reaches a `track`. The positions may then
    lie beyond that track's ends, as if it ran on to the site.
    """

    number: int
    site_mm: int
    low_mm: int
    high_mm: int
    track: str | None = None


@dataclass(frozen=True)
class WaysideConfig:
    """The railway, the radio plan, and each train's key by its number."""

    layout: Layout
    #: From a stop limit to the train ahead, and to points that are not proven.
    margin_mm: int
    points_margin_mm: int
    stations: tuple[BaseStation, ...]
    slots: int
    #: Whether a train is told of its next base station, and that station of the train.
    reservation: bool
    radio_timeout_ms: int
    keys: Mapping[int, bytes] = field(repr=False)
    #: Whether a passing train gives up its prediction for a stopping one close behind it.
    prediction_remedy: bool = True
    #: The blocks of a gravity railway, whose vehicles have no radio; or 0.
    gravity_blocks: int = 0
    #: The timetable's times count from this on the program's clock.
    zero_ms: int = 0
