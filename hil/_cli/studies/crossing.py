"""`railrig study crossing`."""

import json
import math
from pathlib import Path
from typing import Any

import click

from hil._cli.studies.options import JSON, PLOT, number, say_plotted
from railway import InputError
from railway._design import Warnings


def _distances(text: str, pattern: Warnings) -> list[float]:
    try:
        loops_m = sorted({float(part) for part in text.split(",")}, reverse=True)
    except ValueError:
        raise InputError(
            "", "--loops-m", f"must be numbers with commas between, not {text!r}"
        ) from None
    if not all(math.isfinite(at_m) and at_m > 0 for at_m in loops_m):
        raise InputError("", "--loops-m", "must all be distances before the crossing, above 0")
    if loops_m[0] < math.floor(needed_m := pattern.pattern_m(pattern.line_kmh)):
        cause = f"the outermost must be {needed_m:.0f} m or more away, or the warning is too short"
        raise InputError("", "--loops-m", cause)
    return loops_m


@click.command()
@number("--line-kmh", 100, 10, 500, "The line speed.")
@number("--warning-s", 40, 1, 600, "The least warning.")
@number("--response-s", 0.05, 0, 60, "From a detection to the warning.")
@number("--accel-mps2", 0.5, 0.05, 3, "The most that a train gains.")
@click.option("--loops-m", metavar="A,B,…", help="Crossovers, the outermost included.")
@click.option(
    "--place", type=click.IntRange(0, 20), metavar="N", help="Choose N within the outermost."
)
@click.option("--measure", is_flag=True, help="Also run a busy hour with each way of detecting.")
@PLOT
@JSON
def crossing(
    loops_m: str | None,
    place: int | None,
    measure: bool,
    plot: Path | None,
    as_json: bool,
    **keys: float,
) -> None:
    """Warning times at a level crossing, and where to put a loop's crossovers.

    With neither --loops-m nor --place, there is only the outermost: a fixed point.
    """
    if loops_m is not None and place is not None:
        raise InputError("", "--place", "cannot stand beside --loops-m")
    pattern = Warnings(**keys)
    loops = [*pattern.best_loops_m(place or 0)] if loops_m is None else _distances(loops_m, pattern)
    result: dict[str, Any] = {
        "loops_m": loops,
        "excess_s": round(pattern.excess_s(loops), 1),
        "continuous_excess_s": round(pattern.excess_s(()), 1),
        "pattern_m": [round(pattern.pattern_m(kmh), 1) for kmh in (pattern.line_kmh, 0)],
    }
    if measure:
        from hil._studies import busy_hour_closed_s

        result["closed_s"] = busy_hour_closed_s(pattern, loops)
    if plot:
        from hil._studies import write_charts

        write_charts(pattern, loops, plot)
    if as_json:
        click.echo(json.dumps(result))
        return
    click.echo(
        "Warning pattern: {:g} m at the line speed, {:g} m at a stand".format(*result["pattern_m"])
    )
    click.echo("Crossovers: " + ", ".join(f"{at_m:g}" for at_m in loops) + " m before the crossing")
    click.echo(
        "Excess: {excess_s:.0f} s; if continuous, {continuous_excess_s:.0f} s".format_map(result)
    )
    for method, closed_s in result.get("closed_s", {}).items():
        click.echo(f"Road closed in a busy hour, {method.replace('_', ' ')}: {closed_s:.0f} s")
    say_plotted(plot)
