"""The `railrig` command. Each subcommand imports what it needs, so that `--help` starts fast."""

import click

from hal._process import SETTINGS, Commands
from hil._cli.boards import doctor, emulate, flash
from hil._cli.campaign import campaign
from hil._cli.check import check
from hil._cli.conform import conform
from hil._cli.keys import keys
from hil._cli.runs import export, init, replay, run
from hil._cli.studies import study

__all__ = ["main"]


@click.group(
    cls=Commands,
    commands=[
        init,
        check,
        run,
        export,
        replay,
        conform,
        campaign,
        study,
        keys,
        flash,
        doctor,
        emulate,
    ],
    context_settings=SETTINGS,
)
@click.version_option(package_name="railrig", prog_name="railrig")
def main() -> None:
    """An open bench for radio-based train control.

    Exit status: 0 all held, 1 something did not, 2 bad input, 3 the rig failed.
    """
