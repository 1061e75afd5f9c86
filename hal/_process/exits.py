"""How a command ends: its exit status, and one message if something went wrong."""

import codecs
import io
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import Any, NoReturn

import click

from hal._ports import RigError
from railway import InputError

SETTINGS = {"help_option_names": ["-h", "--help"]}


class Exit(IntEnum):
    """The statuses that scripts rely on."""

    HELD = 0
    VIOLATION = 1
    BAD_INPUT = 2
    RIG_FAILED = 3
    INTERRUPTED = 130


@contextmanager
def exit_statuses(program: str) -> Iterator[None]:
    """Gives each kind of failure its status. Python's own, 1, would read as a violation."""

    def fail(status: Exit, message: str) -> NoReturn:
        click.echo(f"{program}: {printable(message)}", err=True)
        raise SystemExit(status)

    _print_any_name()
    try:
        yield
    except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
        raise
    except InputError as error:
        fail(Exit.BAD_INPUT, str(error))
    except KeyboardInterrupt:
        fail(Exit.INTERRUPTED, "interrupted")
    except (RigError, OSError) as error:
        fail(Exit.RIG_FAILED, f"the rig failed: {error}")
    except Exception:
        traceback.print_exc()
        fail(Exit.RIG_FAILED, "the rig failed through a defect in railrig, shown above")


def _print_any_name() -> None:
    """A locale that knows only ASCII is taken for UTF-8. Any other escapes what it lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_bare = codecs.lookup(stream.encoding).name == "ascii"
            stream.reconfigure(encoding="utf-8" if is_bare else None, errors="backslashreplace")


@contextmanager
def signals_interrupt() -> Iterator[None]:
    """A request to end, or a closed terminal, then unwinds as Ctrl-C does.

    Only the first signal counts. A second would break into the clearing up.
    """
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

    def interrupt(*_: object) -> NoReturn:
        for number in numbers:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    handlers = [signal.signal(number, interrupt) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)


class Commands(click.Group):
    """A group whose subcommands end with those statuses."""

    def invoke(self, ctx: click.Context) -> Any:
        """Run the subcommand."""
        with exit_statuses("railrig"), signals_interrupt():
            return super().invoke(ctx)


def printable(text: str) -> str:
    """Text that a terminal shows as it is, and does not obey."""
    with suppress(UnicodeError):  # a file's name, where the locale could not spell it
        text = text.encode(errors="surrogateescape").decode()
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)
