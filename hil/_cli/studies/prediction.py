"""`railrig study prediction`."""

import json
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from hal._process import Exit
from hil._cli.options import PATH
from hil._cli.studies.options import JSON, PLOT, say_plotted


@click.command()
@click.argument("scenario", type=PATH)
@PLOT
@JSON
def prediction(scenario: Path, plot: Path | None, as_json: bool) -> None:
    """The same run with prediction control and without."""
    from hil._cli.terminal import show_table
    from hil._studies import HEADINGS, compare, rows, write_comparison

    with TemporaryDirectory(prefix="railrig-") as runs:
        outcomes = compare(scenario, Path(runs))
        if plot:
            write_comparison(outcomes, Path(runs), plot)
    if as_json:
        click.echo(json.dumps({name: asdict(outcome) for name, outcome in outcomes.items()}))
    else:
        show_table(HEADINGS, rows(outcomes))
        say_plotted(plot)
    failed = any(outcome.verdict == "fail" for outcome in outcomes.values())
    raise SystemExit(Exit.VIOLATION if failed else Exit.HELD)
