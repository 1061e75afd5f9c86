"""Which files are vital, and the throwaway copy of the repository in which a check works."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from checks.tools import ROOT

_VITAL = (
    "onboard/odometry/*.c",
    "onboard/protection/*.c",
    "hal/serial/*.c",
    "firmware_sim/_firmware/io_core.c",
    "firmware_sim/_firmware/lease.c",
    "firmware_sim/_firmware/lines_core.c",
    "firmware_sim/_firmware/shift_line.c",
)

#: The headers that hold code.
VITAL_HEADERS = (
    "onboard/span_math.h",
    "hal/serial/bytes.h",
    "hal/serial/wrap.h",
    "firmware_sim/_firmware/quadrature.h",
)

_DEFINITION = re.compile(r"^\w[\w *]*?(\w+)\([^;{]*\)\s\{", re.MULTILINE)

NOT_SOURCE = shutil.ignore_patterns(
    ".*", "__pycache__", "*.so", "*.o", "*.egg-info", "build", "dist", "runs"
)


def vital_sources(tree: Path) -> list[str]:
    """The vital C files, relative to the tree."""
    return sorted(str(file.relative_to(tree)) for pattern in _VITAL for file in tree.glob(pattern))


def functions_in(file: Path) -> list[str]:
    """The names of the functions that a C file defines."""
    return _DEFINITION.findall(file.read_text(encoding="utf-8"))


@contextmanager
def scratch_tree() -> Iterator[Path]:
    """A copy of the sources, with nothing built."""
    with TemporaryDirectory(prefix="railrig-vital-") as folder:
        yield shutil.copytree(ROOT, Path(folder).resolve() / "tree", ignore=NOT_SOURCE)
