"""The keys of a train that say what it is."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.importers import import_stock
from railway._files.line_table import imported
from railway._stock import Stock, generic_stock
from railway._tables import Name, Rate, Table, Wheel
from railway._track import MAX_KMH
from railway._units import KMH_PER_MPS

_SIZE_KEYS = {"length_m", "max_kmh"}
_STOCK_KEYS = _SIZE_KEYS | {
    "service_brake_mps2",
    "emergency_brake_mps2",
    "brake_delay_s",
    "brake_buildup_s",
    "brake_release_s",
    "wheel_mm",
    "teeth",
    "free_axle",
    "integrity_s",
}

#: By the position of its lever: how long an air brake takes to fill and to release. These are the
#: middles of the ranges in UIC 543.
_AIR_BRAKES_S = {"G": (24.0, 52.0), "P": (4.0, 18.0)}
_PIPE_MPS = 250
_MOST_DELAY_S = 25

_MOST_LENGTH_M = 5000
_MOST_MPS2 = 5


class StockTable(Table):
    """A key left as None comes from the imported or the generic train."""

    source: Name | None = Field(default=None, alias="import")
    import_id: str | None = None

    length_m: float | None = Field(default=None, ge=1, le=_MOST_LENGTH_M)
    max_kmh: float | None = Field(default=None, ge=5, le=MAX_KMH)
    accel_mps2: Rate | None = None
    service_brake_mps2: Rate | None = None
    emergency_brake_mps2: Rate | None = None
    brake_delay_s: float | None = Field(default=None, ge=0, le=_MOST_DELAY_S)
    brake_buildup_s: float | None = Field(default=None, ge=0.1, le=40)
    brake_release_s: float | None = Field(default=None, ge=0.1, le=120)
    air_brake: Literal["G", "P"] | None = None
    wheel_mm: Wheel | None = None
    teeth: int | None = Field(default=None, ge=16, le=500)
    free_axle: bool | None = None
    integrity_s: float | None = Field(default=None, ge=0, le=30)


def load_stock(table: StockTable, file: Path, key: str) -> Stock:
    """The train that a table describes."""
    if table.source is not None:
        with imported(file, key, table.source) as source:
            stock = import_stock(source, table.import_id)
    elif table.import_id is not None:
        raise InputError(file, f"{key}.import_id", "needs import")
    else:
        stock = generic_stock(**table.model_dump(include=_SIZE_KEYS, exclude_none=True))
    if table.air_brake:
        stock = _with_air_brake(stock, table.air_brake, table.length_m or stock.length_m)
    stock = replace(stock, **table.model_dump(include=_STOCK_KEYS, exclude_none=True))
    if stock.brake_delay_s < stock.brake_pipe_s:
        cause = f"must be at least the {stock.brake_pipe_s:g} s that the brake pipe takes"
        raise InputError(file, f"{key}.brake_delay_s", cause)
    if table.accel_mps2 is not None:
        stock = stock.with_accel(table.accel_mps2)
    if table.source is not None:
        _check_ranges(stock, file, f"{key}.import")
    return stock


def _with_air_brake(stock: Stock, lever: str, length_m: float) -> Stock:
    pipe_s, (buildup_s, release_s) = round(length_m / _PIPE_MPS, 2), _AIR_BRAKES_S[lever]
    return replace(
        stock,
        brake_delay_s=round(stock.brake_delay_s + pipe_s, 2),
        brake_pipe_s=pipe_s,
        brake_buildup_s=buildup_s,
        brake_release_s=release_s,
    )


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
