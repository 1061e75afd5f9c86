"""The tables in which users write a line, a train and its journey, and the loaders for them."""

from railway._files.importers import import_line, import_stock
from railway._files.layout import LayoutFile, SignallingTable, load_layout
from railway._files.sections import MIN_KMH
from railway._files.stock import StockTable, load_stock
from railway._files.timetable import Journey, JourneyTable, Timetable

__all__ = [
    "MIN_KMH",
    "Journey",
    "JourneyTable",
    "LayoutFile",
    "SignallingTable",
    "StockTable",
    "Timetable",
    "import_line",
    "import_stock",
    "load_layout",
    "load_stock",
]
