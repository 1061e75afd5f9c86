"""Rolling stock: a train's data sheet, and what holds for every train."""

from railway._stock.stock import (
    HOLDING_SPARE_MPS2,
    LEAST_LOAD,
    MOST_BRAKE_FACTOR,
    MOST_LOAD,
    ROLLBACK_MM,
    Effort,
    Resistance,
    Stock,
    generic_stock,
    stopping_mps2,
)

__all__ = [
    "HOLDING_SPARE_MPS2",
    "LEAST_LOAD",
    "MOST_BRAKE_FACTOR",
    "MOST_LOAD",
    "ROLLBACK_MM",
    "Effort",
    "Resistance",
    "Stock",
    "generic_stock",
    "stopping_mps2",
]
