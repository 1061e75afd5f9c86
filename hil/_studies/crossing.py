"""Charts of a crossing's patterns and warning times, and a busy hour for each way of detecting."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hil._studies.trials import try_out
from railway.design._warning import Warnings

_HOUR_S = 3600
_HEADWAY_S = 300


def write_charts(pattern: Warnings, loops_m: Sequence[float], file: Path) -> None:
    """Both patterns, the warning against speed, and the least excess for each number of loops."""
    from hil._outputs.pages.page import (
        BLUE,
        GREY,
        ORANGE,
        Page,
        figure,
        line,
    )  # plotly is slow to import

    every_kmh = [step * pattern.line_kmh / 400 for step in range(401)]
    speeds_kmh = list(pattern.speeds_kmh)
    page = Page("Level crossing")
    page.heading("Where the warning starts")
    page.note("Crossovers at " + ", ".join(f"{at_m:g}" for at_m in loops_m) + " m")
    curves = [
        line(name, [-pattern.starts_m(kmh, loops) for kmh in every_kmh], every_kmh, colour)
        for name, loops, colour in (
            ("warning pattern", (), BLUE),
            ("control pattern", loops_m, ORANGE),
        )
    ]
    page.chart(figure(curves, "Position, from the crossing (m)", "Speed (km/h)"))
    page.heading("Warning time at a steady speed")
    cases = (
        ("fixed point", loops_m[:1], GREY),
        ("crossovers", loops_m, ORANGE),
        ("continuous", (), BLUE),
    )
    curves = [
        line(name, speeds_kmh, [pattern.time_s(kmh, loops) for kmh in speeds_kmh], colour)
        for name, loops, colour in cases
    ]
    page.chart(figure(curves, "Speed (km/h)", "Warning (s)"))
    page.heading("Summed excess, with the best placement")
    counts = range(min(len(loops_m), 4) + 2)
    curves = [
        line("best", counts, [pattern.excess_s(pattern.best_loops_m(n)) for n in counts], ORANGE),
        line("continuous", counts, [pattern.excess_s(())] * len(counts), BLUE, dash="dot"),
    ]
    page.chart(figure(curves, "Crossovers within the outermost", "Excess (s)"))
    page.write(file)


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
    side_m = 2 * pattern.outermost_m + (pattern.line_kmh / 3.6) ** 2 / pattern.accel_mps2 + 500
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
