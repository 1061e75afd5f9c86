"""What a line and a train are. Build them here, for the parts that can be called alone.

The rooms behind this door serve railrig's other packages: `_track`, `_stock` and `_timetable` are
the model, `_tables` and `_files` read it from users' files, `_design` and `_gravity` plan a line,
`_units` converts, and `_builders` turns these classes into the model.
"""

from railway._builders import Line, Path, Train
from railway._errors import InputError

__all__ = ["InputError", "Line", "Path", "Train"]
