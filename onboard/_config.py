"""All that the onboard program is told before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, TypedDict

from railway._stock import Stock
from railway._timetable import Call
from railway._track import Layout, Path, Route, Signalling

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
    is_told_its_path: bool


class Hold(NamedTuple):
    """The doors stay open this long beyond the time to leave. The crew expects that long."""

    for_ms: int = 0
    forecast_ms: int = 0


class FlyingStart(NamedTuple):
    """What a train brings along that enters at speed. Each pair is the least and the most."""

    speed_mm_s: tuple[int, int]
    #: Its wheel's true diameter, over the nominal one.
    scale_ppm: tuple[int, int]
    stop_limit_mm: int


@dataclass(frozen=True)
class OnboardConfig:
    """One cab's data and trip. It starts with its front in the given interval.

    In a network, `path` holds only for the track under it, and the wayside tells the rest.
    """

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
    #: Whether each stop limit comes with the path ahead.
    is_told_its_path: bool = False
    flying_start: FlyingStart | None = None


def trackside(layout: Layout, start: Route) -> Trackside:
    """What a train is told of a layout, when it starts on some track."""
    return Trackside(
        path=start.path,
        fixed_blocks_mm=tuple(layout.zones_along(start, Signalling.FIXED, Signalling.ATS_P)),
        balise_signals_mm=tuple(layout.zones_along(start, Signalling.ATS_P)),
        is_told_its_path=not layout.network.is_uniform,
    )
