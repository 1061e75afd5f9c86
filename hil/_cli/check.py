"""`railrig check`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hal._process import printable
from hil._cli.options import PATH

if TYPE_CHECKING:
    from hil._scenario import Scenario


@click.command()
@click.argument("scenario", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print what it holds, as JSON.")
def check(scenario: Path, as_json: bool) -> None:
    """Validate a scenario, and say what was read, assumed and left out."""
    from hil._scenario import load_scenario

    loaded = load_scenario(scenario, to_run=False)
    held, network = _contents(loaded), loaded.layout.network
    if as_json:
        click.echo(json.dumps(held, indent=2))
        return
    track = f"line {network.mirror_mm / 1000:.10g} m"
    if not network.is_uniform:
        edges = sum(not edge.is_outside for edge in network.edges)
        track = f"edges {edges} of {held['track_m']:.10g} m, points {held['points']}"
    facts = (
        f"{track}, stations {len(held['stations'])}, trains {len(loaded.trains)}, "
        f"faults {len(loaded.faults)}, {loaded.duration_ms / 1000:g} s"
    )
    click.echo(printable(f"{scenario}: valid; {facts}"))
    for note in loaded.notes:
        click.echo(printable(f"  {note}"))


def _contents(scenario: "Scenario") -> dict[str, Any]:
    layout, network = scenario.layout, scenario.layout.network
    held: dict[str, Any] = {
        "track_m": sum(edge.length_mm for edge in network.edges if not edge.is_outside) / 1000,
        "points": len(network.points),
        "stations": [{"name": name, "at_m": None} for name in layout.stations_by_name],
        "trains": [train.id for train in scenario.trains],
    }
    if scenario.notes:
        held["notes"] = [note._asdict() for note in scenario.notes]
        if written := scenario.written.network:
            held["network"] = written.model_dump(by_alias=True, exclude_unset=True)
    if network.is_uniform:
        position_m = network.alignments[0].chainage.position_m
        held["stations"] = [{"name": s.name, "at_m": position_m(s.at_mm)} for s in layout.stations]
    return held
