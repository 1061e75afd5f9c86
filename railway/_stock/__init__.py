"""Rolling stock: a train's data sheet, and what holds for every train."""

from railway._stock.stock import ROLLBACK_MM, Effort, Resistance, Stock, generic_stock

__all__ = ["ROLLBACK_MM", "Effort", "Resistance", "Stock", "generic_stock"]
