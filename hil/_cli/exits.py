"""How a command ends: its exit status, and one message if something went wrong."""

import traceback
from enum import IntEnum
from typing import Any, NoReturn

import click

from railway._errors import InputError


class Exit(IntEnum):
    """The statuses that scripts rely on."""

    HELD = 0
    VIOLATION = 1
    BAD_INPUT = 2
    RIG_FAILED = 3
    INTERRUPTED = 130


class Commands(click.Group):
    """Gives each kind of failure its status. Python's own, 1, would read as a violation."""

    def invoke(self, ctx: click.Context) -> Any:
        """Run the subcommand."""
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except InputError as error:
            _fail(Exit.BAD_INPUT, str(error))
        except KeyboardInterrupt:
            _fail(Exit.INTERRUPTED, "interrupted")
        except OSError as error:
            _fail(Exit.RIG_FAILED, f"the rig failed: {error}")
        except Exception:
            traceback.print_exc()
            _fail(Exit.RIG_FAILED, "the rig failed through a defect in railrig, shown above")


def printable(text: str) -> str:
    """Text that a terminal shows as it is, and does not obey."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def _fail(status: Exit, message: str) -> NoReturn:
    click.echo(f"railrig: {printable(message)}", err=True)
    raise SystemExit(status)
