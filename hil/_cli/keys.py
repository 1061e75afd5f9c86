"""`railrig keys`."""

from pathlib import Path

import click

from hal._process import printable
from hil._cli.options import PATH


@click.command()
@click.argument("scenario", type=PATH)
@click.option("--out", type=PATH, required=True, metavar="DIR", help="Folder for the key files.")
def keys(scenario: Path, out: Path) -> None:
    """Make a radio key for each train of a scenario."""
    from hal._keys import make_keys
    from hil._scenario import load_scenario

    trains = load_scenario(scenario, for_planning=True).trains
    for file in make_keys(out, [train.id for train in trains]):
        click.echo(printable(str(file)))
