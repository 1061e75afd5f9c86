"""Options that several studies take."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from hal._process import printable
from hil._cli.options import PATH

JSON = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
PLOT = click.option("--plot", type=PATH, metavar="FILE", help="Write the charts, as one HTML page.")


def number(flag: str, default: float, low: float, high: float, text: str) -> Callable[[Any], Any]:
    """An option for a number in a range."""

    def refuse_nan(_context: click.Context, _option: click.Parameter, value: float) -> float:
        if math.isnan(value):
            raise click.BadParameter("must be a number")
        return value

    within = click.FloatRange(low, high)
    return click.option(
        flag, type=within, default=default, show_default=True, help=text, callback=refuse_nan
    )


def say_plotted(plot: Path | None) -> None:
    """Say where the charts are, or how to get them."""
    click.echo(printable(f"Charts: {plot}") if plot else "For the charts, add --plot FILE.html")
