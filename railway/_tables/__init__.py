"""From a user's file to checked values: its encoding, its syntax, and one clear message."""

from railway._tables.archives import check_members, unpacking
from railway._tables.clock import DAY_S, Clock, clock_s, clock_text, with_clock_times
from railway._tables.documents import beside, opened, read_json, read_json_or_yaml, read_yaml
from railway._tables.encodings import Encoding, stream_encoding
from railway._tables.fields import (
    Cycle,
    Duration,
    EncodingName,
    Kmh,
    Margin,
    Name,
    Period,
    Place,
    Rate,
    Seconds,
    Timeout,
    Wheel,
    as_name,
)
from railway._tables.headings import Column
from railway._tables.kinds import by_kind, known, train_numbers
from railway._tables.notes import Note, NoteKind, counted, listed, note, spelt, taking_notes
from railway._tables.spreadsheet import read_table
from railway._tables.tables import (
    ForeignTable,
    Table,
    checked,
    read_format,
    read_versioned,
    suggestion,
)
from railway._tables.units import GRADIENT, LENGTH, SPEED

__all__ = [
    "DAY_S",
    "GRADIENT",
    "LENGTH",
    "SPEED",
    "Clock",
    "Column",
    "Cycle",
    "Duration",
    "Encoding",
    "EncodingName",
    "ForeignTable",
    "Kmh",
    "Margin",
    "Name",
    "Note",
    "NoteKind",
    "Period",
    "Place",
    "Rate",
    "Seconds",
    "Table",
    "Timeout",
    "Wheel",
    "as_name",
    "beside",
    "by_kind",
    "check_members",
    "checked",
    "clock_s",
    "clock_text",
    "counted",
    "known",
    "listed",
    "note",
    "opened",
    "read_format",
    "read_json",
    "read_json_or_yaml",
    "read_table",
    "read_versioned",
    "read_yaml",
    "spelt",
    "stream_encoding",
    "suggestion",
    "taking_notes",
    "train_numbers",
    "unpacking",
    "with_clock_times",
]
