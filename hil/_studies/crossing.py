"""A busy hour at a level crossing, for each way of detecting."""

from collections.abc import Sequence
from typing import Any

from hil._studies.trials import try_out
from railway._design import Warnings
from railway._units import KMH_PER_MPS

_HOUR_S = 3600
_HEADWAY_S = 300


def busy_hour_closed_s(pattern: Warnings, loops_m: Sequence[float]) -> dict[str, float]:
    """Twelve trains each way. Those that run up are kept to half the line speed by an order."""
    methods: dict[str, dict[str, Any]] = {
        "fixed": {"detection": "fixed"},
        "loops": {"detection": "loops", "loops_m": list(loops_m)},
        "radio": {},
        "radio_hold_speed": {"hold_speed": True},
    }
    return {name: _closed_s(pattern, keys) for name, keys in methods.items()}


def _closed_s(pattern: Warnings, keys: dict[str, Any]) -> float:
    side_m = (
        2 * pattern.outermost_m + (pattern.line_kmh / KMH_PER_MPS) ** 2 / pattern.accel_mps2 + 500
    )
    series: dict[str, float] = {"count": _HOUR_S // _HEADWAY_S, "every_s": _HEADWAY_S, "dwell_s": 0}
    series |= {"max_kmh": min(2 * pattern.line_kmh, 500), "accel_mps2": pattern.accel_mps2}
    slow = {"track": "up", "from_m": 0, "to_m": 2 * side_m, "kmh": max(pattern.line_kmh / 2, 5)}
    summary = try_out(
        {
            "duration_s": 3 * _HOUR_S,
            "track": [{"id": way, "direction": way} for way in ("up", "down")],
            "line": {
                "length_m": 2 * side_m,
                "speed_limits": [{"from_m": 0, "kmh": pattern.line_kmh}],
                "stations": [{"name": "A", "at_m": 100}, {"name": "B", "at_m": 2 * side_m - 100}],
            },
            "crossing": [{"at_m": side_m, "warning_s": pattern.warning_s, **keys}],
            "train": [
                {"id": "U", "track": "up", "start_m": 200, **series},
                {"id": "D", "track": "down", "start_m": 2 * side_m - 200, **series},
            ],
            "order": [{"kind": "speed_limit", **slow}],
        }
    ).summary
    return round(sum(closure.to_s - closure.from_s for closure in summary.closures), 1)
