"""All that the onboard program is told before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, TypedDict

from railway._stock import Stock
from railway._timetable import Call
from railway._track import Direction, Layout, Path, Signalling

Extents = tuple[tuple[int, int], ...]


class DriverKind(Enum):
    """Who drives, by the name that a scenario uses."""

    ATO = "ato"
    RECKLESS = "reckless"
    PARKED = "parked"


class Rates(NamedTuple):
    """The decelerations that the signalling assumes. None leaves it to the train's own brake."""

    ordinary_mps2: float | None = None
    toward_points_mps2: float | None = None


class Trackside(TypedDict):
    """The fields of an `OnboardConfig` that come from the layout."""

    path: Path
    fixed_blocks_mm: Extents
    balise_signals_mm: Extents


class Hold(NamedTuple):
    """The doors stay open this long beyond the time to leave. The crew expects that long."""

    for_ms: int = 0
    forecast_ms: int = 0


@dataclass(frozen=True)
class OnboardConfig:
    """One cab's data and trip. It starts at rest, with its front in the given interval."""

    train: int
    stock: Stock
    path: Path
    #: Where its stop limit comes through the track, and where that is only at balises.
    fixed_blocks_mm: Extents
    balise_signals_mm: Extents
    trip: int
    front_min_mm: int
    front_max_mm: int
    driver: DriverKind
    #: Those at which it stops. Their times count from `zero_ms` on the program's clock.
    calls: tuple[Call, ...]
    zero_ms: int
    rates: Rates
    cycle_ms: int
    report_period_ms: int
    radio_timeout_ms: int
    #: How much the time of a wheel's edge can vary, as the board gives it.
    edge_jitter_us: int
    key: bytes = field(repr=False)
    prediction: bool = False
    #: By the number of the call, from 0. The program learns of one when it gets there.
    holds: Mapping[int, Hold] = field(default_factory=dict)


def trackside(layout: Layout, direction: Direction) -> Trackside:
    """What a train that runs in one direction is told of a layout."""
    return Trackside(
        path=layout.path(direction),
        fixed_blocks_mm=tuple(layout.zones_along(direction, Signalling.FIXED, Signalling.ATS_P)),
        balise_signals_mm=tuple(layout.zones_along(direction, Signalling.ATS_P)),
    )
