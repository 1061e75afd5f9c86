"""`railrig study runtime`."""

import json
from pathlib import Path

import click

from hil._cli.options import PATH
from hil._cli.studies.options import JSON


@click.command()
@click.option("--line", type=PATH, required=True, metavar="FILE", help="TTOBench or railtoolkit.")
@click.option("--train", type=PATH, required=True, metavar="FILE", help="railtoolkit.")
@JSON
def runtime(line: Path, train: Path, as_json: bool) -> None:
    """The least running time, end to end."""
    from hil._studies import study_runtime

    time_s = round(study_runtime(line, train), 3)
    click.echo(json.dumps({"time_s": time_s}) if as_json else f"Least running time: {time_s:.1f} s")
