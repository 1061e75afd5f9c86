"""`railrig study`."""

import click

from hil._cli.studies.crossing import crossing
from hil._cli.studies.gravity import gravity
from hil._cli.studies.headway import headway, switching
from hil._cli.studies.prediction import prediction
from hil._cli.studies.radio import radio
from hil._cli.studies.runtime import runtime

__all__ = ["study"]


@click.group(commands=[runtime, radio, switching, headway, prediction, crossing, gravity])
def study() -> None:
    """Calculators and comparisons."""
