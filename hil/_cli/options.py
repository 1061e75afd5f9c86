"""Options that several commands take."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

PATH = click.Path(path_type=Path, readable=False)

F = TypeVar("F", bound=Callable[..., Any])


def controller_options(command: F) -> F:
    """`--onboard` and `--wayside`."""
    for role in ("wayside", "onboard"):
        text = f"Your own {role} controller: FILE.py:CLASS, MODULE:CLASS or a command."
        command = click.option(f"--{role}", metavar="NAME", help=text)(command)
    return command
