"""All that the onboard program is told before it starts."""

from dataclasses import dataclass, field

from onboard._driving.ato import Call
from onboard._driving.drivers import DriverKind
from railway._path import Path
from railway._stock import Stock

#: A train knows where it starts to within this.
START_DOUBT_MM = 2_000


@dataclass(frozen=True)
class OnboardConfig:
    """One train's data and mission. It starts at rest, with its front in the given interval."""

    train: int
    stock: Stock
    path: Path
    front_min_mm: int
    front_max_mm: int
    driver: DriverKind
    calls: tuple[Call, ...]
    cycle_ms: int
    report_period_ms: int
    radio_timeout_ms: int
    #: How much the time of a wheel's edge can vary, as the board gives it.
    edge_jitter_us: int
    key: bytes = field(repr=False)
