"""Lines and trains in other tools' formats."""

from railway._files.importers.lines import import_line
from railway._files.importers.rolling_stock import import_stock

__all__ = ["import_line", "import_stock"]
