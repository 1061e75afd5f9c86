"""The tables in which users write a line, a train and its journey, and the loaders for them."""

from railway._files.calls import CallTable, arrivals_due_ms
from railway._files.crossings import PlaceTable
from railway._files.importers import import_line, import_modes, import_network, import_stock
from railway._files.layout import LayoutFile, load_layout, with_network_written_out
from railway._files.line_table import imported
from railway._files.places import read_place, read_position, read_stretch, read_track
from railway._files.sections import MIN_KMH
from railway._files.standing import StandingTable, read_standing
from railway._files.starts import OffTheLineError, Start, start_at_a_mark, start_on
from railway._files.stock import StockTable, load_stock
from railway._files.timetable import Journey, JourneyTable, Timetable
from railway._files.zones import SignallingTable

__all__ = [
    "MIN_KMH",
    "CallTable",
    "Journey",
    "JourneyTable",
    "LayoutFile",
    "OffTheLineError",
    "PlaceTable",
    "SignallingTable",
    "StandingTable",
    "Start",
    "StockTable",
    "Timetable",
    "arrivals_due_ms",
    "import_line",
    "import_modes",
    "import_network",
    "import_stock",
    "imported",
    "load_layout",
    "load_stock",
    "read_place",
    "read_position",
    "read_standing",
    "read_stretch",
    "read_track",
    "start_at_a_mark",
    "start_on",
    "with_network_written_out",
]
