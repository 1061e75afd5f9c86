"""From a user's file to checked values: its encoding, its syntax, and one clear message."""

from railway._tables.documents import read_json, read_yaml
from railway._tables.fields import (
    Cycle,
    Duration,
    Kmh,
    Margin,
    Name,
    Period,
    Place,
    Rate,
    Seconds,
    Timeout,
    Wheel,
)
from railway._tables.kinds import by_kind, known, train_numbers
from railway._tables.spreadsheet import PERCENT, Column, read_table
from railway._tables.tables import ForeignTable, Table, checked, read_versioned, suggestion

__all__ = [
    "PERCENT",
    "Column",
    "Cycle",
    "Duration",
    "ForeignTable",
    "Kmh",
    "Margin",
    "Name",
    "Period",
    "Place",
    "Rate",
    "Seconds",
    "Table",
    "Timeout",
    "Wheel",
    "by_kind",
    "checked",
    "known",
    "read_json",
    "read_table",
    "read_versioned",
    "read_yaml",
    "suggestion",
    "train_numbers",
]
