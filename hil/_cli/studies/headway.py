"""`railrig study switching` and `headway`."""

import json
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import click

from hil._cli.studies.options import JSON, number
from railway._design import Switching

_RULES = (
    number("--speed-mps", 23, 2, 130, "Of both trains."),
    number("--margin-m", 20, 0, 10_000, "Toward the train ahead."),
    number("--decel-mps2", 0.5, 0.05, 3, "Toward the train ahead."),
    number("--points-margin-m", 50, 0, 10_000, "Toward points."),
    number("--points-decel-mps2", 0.8, 0.05, 3, "Toward points."),
    number("--points-length-m", 6, 1, 1000, "Of their moving part."),
)


def _with_rules(command: Callable[..., None]) -> Any:
    for option in reversed(_RULES):
        command = option(command)
    return command


@click.command()
@_with_rules
@click.option("--measure", is_flag=True, help="Also find the window by running trains.")
@JSON
def switching(measure: bool, as_json: bool, **keys: float) -> None:
    """The time left to throw points between trains at the least gap."""
    rules = Switching(**keys)
    result = {key: round(getattr(rules, key), 3) for key in ("gap_m", "points_gap_m", "window_s")}
    lines = [
        "Least gap: {gap_m:.0f} m, and {points_gap_m:.0f} m toward points",
        "Window: {window_s:.1f} s",
    ]
    if measure:
        from hil._studies import HeadwayStudy

        result["measured_window_s"] = HeadwayStudy(rules, 120, 0, 0).window_s()
        lines.append("Left of it after position error and radio delay: {measured_window_s:.1f} s")
    click.echo(json.dumps(result) if as_json else "\n".join(lines).format_map(result))


@click.command()
@_with_rules
@number("--length-m", 120, 1, 5000, "Of a train.")
@number("--block-m", 300, 50, 10_000, "Under fixed blocks.")
@number("--throw-s", 5, 0.1, 600, "Of the points.")
@JSON
def headway(length_m: float, block_m: float, throw_s: float, as_json: bool, **keys: float) -> None:
    """The least headway, by running trains and by the closed forms."""
    from hil._cli.terminal import show_table
    from hil._studies import HeadwayStudy

    found = HeadwayStudy(Switching(**keys), length_m, block_m, throw_s).headways()
    if as_json:
        click.echo(json.dumps({case: asdict(each) for case, each in found.items()}))
        return
    rows = [
        (case.replace("_", " "), f"{each.measured_s:.1f}", f"{each.closed_form_s:.1f}")
        for case, each in found.items()
    ]
    show_table(("Signalling", "Measured (s)", "Closed form (s)"), rows)
