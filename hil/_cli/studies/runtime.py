"""`railrig study runtime`."""

import json
from pathlib import Path

import click

from hal._process import printable
from hil._cli.options import PATH
from hil._cli.studies.options import JSON


@click.command()
@click.option(
    "--line", type=PATH, required=True, metavar="FILE", help="A line; with --call, a network."
)
@click.option("--train", type=PATH, required=True, metavar="FILE", help="railtoolkit or OSRD.")
@click.option("--call", "calls", multiple=True, metavar="STATION", help="Each stop, in order.")
@click.option(
    "--dwell-s",
    type=click.IntRange(0, 86_400),
    default=0,
    metavar="S",
    help="At each stop on the way.",
)
@JSON
def runtime(line: Path, train: Path, calls: tuple[str, ...], dwell_s: int, as_json: bool) -> None:
    """The least running time, end to end or from station to station."""
    from hil._studies import study_journey, study_runtime

    times_s = study_journey(line, train, calls, dwell_s) if calls else [study_runtime(line, train)]
    arrivals = [
        {"station": station, "time_s": round(time_s, 3)}
        for station, time_s in zip(calls[1:], times_s, strict=False)
    ]
    if as_json:
        result = {"time_s": round(times_s[-1], 3)}
        click.echo(json.dumps(result | {"arrivals": arrivals} if calls else result))
        return
    for station, time_s in zip(calls[1:-1], times_s, strict=False):
        click.echo(printable(f"At {station}: {time_s:.1f} s"))
    click.echo(f"Least running time: {times_s[-1]:.1f} s")
