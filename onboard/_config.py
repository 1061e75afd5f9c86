"""All that the onboard program is told before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from onboard._driving.drivers import DriverKind
from onboard._protection.curve import Rates
from railway._layout import Layout, Signalling
from railway._path import Path
from railway._stock import Stock
from railway._timetable import Call
from railway._track import Direction

#: A train knows where it starts to within this.
START_DOUBT_MM = 2_000


class Hold(NamedTuple):
    """The doors stay open this long beyond the time to leave. The crew expects that long."""

    for_ms: int = 0
    forecast_ms: int = 0


@dataclass(frozen=True)
class OnboardConfig:
    """One cab's data and trip. It starts at rest, with its front in the given interval."""

    train: int
    stock: Stock
    layout: Layout
    trip: int
    direction: Direction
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

    @cached_property
    def path(self) -> Path:
        """The line, in the direction of the trip."""
        return self.layout.path(self.direction)

    @cached_property
    def fixed_blocks_mm(self) -> tuple[tuple[int, int], ...]:
        """Where its stop limit comes through the track."""
        return tuple(self.layout.zones_along(self.direction, Signalling.FIXED, Signalling.ATS_P))

    @cached_property
    def balise_signals_mm(self) -> tuple[tuple[int, int], ...]:
        """Where that is only at balises."""
        return tuple(self.layout.zones_along(self.direction, Signalling.ATS_P))
