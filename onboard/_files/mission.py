"""A train and its journey, as a scenario and the program's own configuration both give them."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import Field

from onboard._protection.curve import Rates
from onboard._protection.models import worst_rollback_m
from railway._errors import InputError
from railway._files.fields import Name, Rate, Wheel
from railway._files.importers.rolling_stock import import_stock
from railway._files.line_table import imported
from railway._files.tables import Table
from railway._files.timetable import JourneyTable
from railway._line import MAX_KMH, Line
from railway._network.track import Direction
from railway._stock import ROLLBACK_MM, Stock, generic_stock
from railway._units import GRAVITY_MPS2, KMH_PER_MPS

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


class MissionTable(JourneyTable):
    """A key left as None comes from the imported or the generic train."""

    id: Name
    driver: Literal["ato", "reckless", "parked"] = "ato"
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


class RatesTable(Table):
    """The decelerations that the signalling assumes."""

    decel_mps2: Rate | None = None
    points_decel_mps2: Rate | None = None

    @property
    def rates(self) -> Rates:
        """As the controller takes them."""
        return Rates(self.decel_mps2, self.points_decel_mps2)


def load_stock(table: MissionTable, file: Path, key: str) -> Stock:
    """The train that a table describes."""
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


def check_brakes(stock: Stock, line: Line, direction: Direction, file: Path, key: str) -> None:
    """Refuse a train that could not be held on a line, when it runs in some direction."""
    gradients = line.gradients_permille.mapped(lambda permille: direction.value * permille)
    needed_mps2, at_mm, permille = max(
        (holding_mps2(stock, permille), at_mm, permille) for at_mm, permille in gradients
    )
    for name in ("service_brake_mps2", "emergency_brake_mps2"):
        if getattr(stock, name) < needed_mps2:
            cause = (
                f"{getattr(stock, name):g} cannot hold the train on the {permille:g} ‰ from "
                f"{line.chainage.position_m(at_mm):.10g} m, which takes {needed_mps2 + 0.005:.2f}"
            )
            raise InputError(file, f"{key}.{name}", cause)
    steepest = max(gradients.values)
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
