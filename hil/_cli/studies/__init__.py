"""`railrig study`."""

import click

from hil._cli.studies.headway import headway, switching
from hil._cli.studies.lines import radio, runtime


@click.group(commands=[runtime, radio, switching, headway])
def study() -> None:
    """Calculators and comparisons."""
