"""The bench: it runs a scenario on a rig, judges it, and writes its outputs.

The names in `__all__` are public, and so are `hil.strategies` and `hil.controllers`. Behind them,
`_scenario` is what is run, `_rigs` run it, `_monitor` judges it and `_recording` keeps it, for
`_report` and `_exports`. `_campaign`, `_conform` and `_studies` make many runs, `_bench_setup`
checks real boards, and `_cli` is the `railrig` command.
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
_HOMES = ("railway", "hal._ports", "hil._summary", "hil._exports", "hil._bench")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if found := getattr(import_module(home), name, None):
                return found
    raise AttributeError(f"module 'hil' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
