"""Charts of a crossing's patterns and warning times."""

from collections.abc import Sequence
from pathlib import Path

from railway._design import Warnings


def write_charts(pattern: Warnings, loops_m: Sequence[float], file: Path) -> None:
    """Both patterns, the warning against speed, and the least excess for each number of loops."""
    from hil._report import BLUE, GREY, ORANGE, Page, figure, line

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
