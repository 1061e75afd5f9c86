"""A train and its journey, as a scenario and the program's own configuration both give them."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import Field

from onboard._driving.drivers import DriverKind
from onboard._protection.models import worst_rollback_m
from railway._errors import InputError
from railway._files.fields import Name, Place, Rate, Seconds, Wheel
from railway._files.line_table import imported, place_mm
from railway._files.rolling_stock import import_stock
from railway._files.tables import Table
from railway._line import MAX_KMH, Line, Station
from railway._stock import ROLLBACK_MM, Stock, generic_stock
from railway._units import GRAVITY_MPS2, KMH_PER_MPS, milli

_SIZE_KEYS = {"length_m", "max_kmh"}
_STOCK_KEYS = _SIZE_KEYS | {
    "service_brake_mps2",
    "emergency_brake_mps2",
    "brake_delay_s",
    "brake_buildup_s",
    "wheel_mm",
    "teeth",
}

_MOST_LENGTH_M = 5000
_MOST_MPS2 = 5

_STOPPING_FACTOR = 1.12
_HOLDING_SPARE_MPS2 = 0.02


class MissionTable(Table):
    """A key left as None comes from the imported or the generic train."""

    id: Name
    start_m: Place
    driver: Literal["ato", "reckless", "parked"] = "ato"
    dwell_s: Seconds = 30
    source: Name | None = Field(default=None, alias="import")
    import_id: str | None = None

    length_m: float | None = Field(default=None, ge=1, le=_MOST_LENGTH_M)
    max_kmh: float | None = Field(default=None, ge=5, le=MAX_KMH)
    accel_mps2: Rate | None = None
    service_brake_mps2: Rate | None = None
    emergency_brake_mps2: Rate | None = None
    brake_delay_s: float | None = Field(default=None, ge=0, le=2.5)
    brake_buildup_s: float | None = Field(default=None, ge=0.1, le=10)
    wheel_mm: Wheel | None = None
    teeth: int | None = Field(default=None, ge=16, le=500)


class Mission(NamedTuple):
    """A checked table. `calls` are the stations ahead, if it is driven automatically."""

    stock: Stock
    start_mm: int
    driver: DriverKind
    dwell_ms: int
    calls: tuple[Station, ...]


def load_mission(
    table: MissionTable, line: Line, file: Path, key: str, doubt_mm: int = 0
) -> Mission:
    """Refuses a train that cannot run the line. Its start may be off by `doubt_mm`."""
    stock = _stock(table, file, key)
    _check_brakes(stock, line, file, key)
    start_mm = line.chainage.distance_mm(table.start_m)
    if not 0 <= start_mm <= line.length_mm + doubt_mm:
        place_mm(line, table.start_m, file, f"{key}.start_m")
    if start_mm + doubt_mm < milli(stock.length_m):
        least_m = line.chainage.position_m(milli(stock.length_m))
        cause = f"the rear would be off the line; the front can start from {least_m:.10g} m on"
        raise InputError(file, f"{key}.start_m", cause)
    driver = DriverKind(table.driver)
    ahead = tuple(station for station in line.stations if station.at_mm > start_mm)
    calls = ahead if driver is DriverKind.ATO else ()
    return Mission(stock, start_mm, driver, milli(table.dwell_s), calls)


def _stock(table: MissionTable, file: Path, key: str) -> Stock:
    if table.source is not None:
        with imported(file, key, table.source) as source:
            stock = import_stock(source, table.import_id)
    elif table.import_id is not None:
        raise InputError(file, f"{key}.import_id", "needs import")
    else:
        stock = generic_stock(**table.model_dump(include=_SIZE_KEYS, exclude_none=True))
    stock = replace(stock, **table.model_dump(include=_STOCK_KEYS, exclude_none=True))
    if table.accel_mps2 is not None:
        stock = stock.with_accel(table.accel_mps2)
    if table.source is not None:
        _check_ranges(stock, file, f"{key}.import")
    return stock


def _check_ranges(stock: Stock, file: Path, key: str) -> None:
    """The integers of odometry and protection hold no more. A file gives these only by its sums."""
    drag_mps2 = stock.resistance.at(stock.max_kmh / KMH_PER_MPS) / stock.inertia_kg
    for what, value, most, unit in (
        ("length", stock.length_m, _MOST_LENGTH_M, "m"),
        ("acceleration", stock.accel_mps2, _MOST_MPS2, "m/s²"),
        ("running resistance at top speed", drag_mps2, _MOST_MPS2, "m/s²"),
    ):
        if value > most:
            cause = f"the train's {what} comes to {value:.4g} {unit}, and {most} is the most"
            raise InputError(file, key, cause)


def _check_brakes(stock: Stock, line: Line, file: Path, key: str) -> None:
    needed_mps2, at_mm, permille = max(
        (holding_mps2(stock, permille), at_mm, permille)
        for at_mm, permille in line.gradients_permille
    )
    for name in ("service_brake_mps2", "emergency_brake_mps2"):
        if getattr(stock, name) < needed_mps2:
            cause = (
                f"{getattr(stock, name):g} cannot hold the train on the {permille:g} ‰ from "
                f"{line.chainage.position_m(at_mm):.10g} m, which takes {needed_mps2 + 0.005:.2f}"
            )
            raise InputError(file, f"{key}.{name}", cause)
    steepest = max(line.gradients_permille.values)
    if (rolled_m := worst_rollback_m(stock, steepest)) > ROLLBACK_MM / 1000:
        cause = (
            f"if traction fails on the {steepest:g} ‰, the train rolls back {rolled_m:.1f} m "
            f"before its brake holds it, and {ROLLBACK_MM // 1000} m is allowed; "
            "it needs a quicker or a stronger brake"
        )
        raise InputError(file, key, cause)


def holding_mps2(stock: Stock, permille: float) -> float:
    """The least brake rate for a gradient. On a fall it must stop the train, not just hold it."""
    if permille > 0:
        return _HOLDING_SPARE_MPS2 - stock.gravity_mps2(permille)
    return _HOLDING_SPARE_MPS2 - _STOPPING_FACTOR * GRAVITY_MPS2 * permille / 1000
