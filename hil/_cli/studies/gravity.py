"""`railrig study gravity`."""

import json
from pathlib import Path
from typing import Any

import click

from hal._process import printable
from hil._cli.options import PATH
from hil._cli.studies.options import JSON, PLOT, say_plotted


@click.command()
@click.argument("file", type=PATH)
@click.option("--scenario", type=PATH, metavar="FILE", help="Write the design as a scenario.")
@PLOT
@JSON
def gravity(file: Path, scenario: Path | None, plot: Path | None, as_json: bool) -> None:
    """Design the profile of a gravity railway."""
    from hil._gravity import study_gravity

    name, found = study_gravity(file, scenario, plot)
    if as_json:
        click.echo(json.dumps(found))
    else:
        click.echo(printable(name))
        _show(found)
        say_plotted(plot)


def _show(found: dict[str, Any]) -> None:
    from hil._cli.terminal import show_table

    def use(brake: dict[str, Any]) -> str:
        if not brake["holds"]:
            return f"brake, to keep to {brake['kmh']:g} km/h"
        return "brake, for the terminus" if brake.get("kmh") == 0 else "brake, to wait in"

    parts = [
        *((each, f"{each['shape']} unit") for each in found["units"]),
        *((each, "lift") for each in found["lifts"]),
        *((each, use(each)) for each in found["brakes"]),
    ]
    rows = [(f"{each['from_m']:.0f}", f"{each['to_m']:.0f}", what) for each, what in parts]
    show_table(("From (m)", "To (m)", ""), rows)
    checks = [
        (case, *(f"{value:.1f}" for value in each.values()))
        for case, each in found["checks"].items()
    ]
    show_table(("Check", "Time (s)", "Top (km/h)", "Least (km/h)"), checks)
    click.echo("In calm air, full: {time_s:.1f} s, at up to {top_kmh:.1f} km/h".format_map(found))
