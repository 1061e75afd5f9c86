"""Lines, networks and trains in other tools' formats."""

from railway._files.importers.formats import (
    import_line,
    import_modes,
    import_network,
    import_stock,
)

__all__ = ["import_line", "import_modes", "import_network", "import_stock"]
