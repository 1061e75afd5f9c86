"""railrig's bench, and its whole public Python API: the names in `__all__`.

Modules whose names start with an underscore are private, here and in the other packages.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hal._ports import RigError
    from hil._bench import Bench, run
    from hil._exports import arrays, export
    from hil._summary import (
        Arrival,
        Closure,
        CrossingPass,
        Event,
        Expectation,
        RunWarning,
        Summary,
        TrainState,
        TrainSummary,
        Violation,
    )
    from railway import InputError

__all__ = [
    "Arrival",
    "Bench",
    "Closure",
    "CrossingPass",
    "Event",
    "Expectation",
    "InputError",
    "RigError",
    "RunWarning",
    "Summary",
    "TrainState",
    "TrainSummary",
    "Violation",
    "arrays",
    "export",
    "run",
]

# Each name is imported at its first use, so that `railrig --help` need not load numpy.
_HOMES = (
    "railway._errors",
    "hal._ports.errors",
    "hil._summary",
    "hil._exports.export",
    "hil._exports.arrays",
    "hil._bench",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if found := getattr(import_module(home), name, None):
                return found
    raise AttributeError(f"module 'hil' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
