"""How a user names a controller: a Python class, or a command."""

import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from railway import InputError
from railway._tables import Table, Timeout, beside

DEFAULT_TIMEOUT_S = 5.0

_CLASS = re.compile(r"(?P<home>.+\.py|[\w.]+):[^\W\d]\w*")


def _joined(value: Any) -> Any:
    is_words = isinstance(value, list) and all(isinstance(word, str) for word in value)
    return shlex.join(value) if is_words else value


_Named = Annotated[str, BeforeValidator(_joined), Field(pattern=r"^[^\x00]*$")]


class ExternalController(NamedTuple):
    """`name` is as the user gave it. The command runs in `folder`, and through no shell."""

    name: str
    command: tuple[str, ...]
    folder: Path
    timeout_s: float
    #: The least version of the protocol that its run needs, as far as the host knows beforehand.
    protocol: int = 1


class ExternalControllers(NamedTuple):
    """None stands for railrig's own."""

    onboard: ExternalController | None = None
    wayside: ExternalController | None = None

    def over(self, others: "ExternalControllers") -> "ExternalControllers":
        """These, and the others where these name none."""
        return ExternalControllers(self.onboard or others.onboard, self.wayside or others.wayside)

    def needing(self, protocol: int) -> "ExternalControllers":
        """The same, for a run that needs a version of the protocol."""
        return ExternalControllers(*(each and each._replace(protocol=protocol) for each in self))


class ControllersTable(Table):
    """`[controllers]`."""

    onboard: _Named | None = None
    wayside: _Named | None = None
    folder: _Named = "."
    timeout_s: Timeout = DEFAULT_TIMEOUT_S

    def externals(self, file: Path) -> ExternalControllers:
        """Nothing is run to check them."""
        folder, key = beside(file, self.folder), "controllers."
        return name_controllers(self.onboard, self.wayside, folder, self.timeout_s, (file, key))


def name_controllers(
    onboard: str | None,
    wayside: str | None,
    folder: Path = Path(),
    timeout_s: float = DEFAULT_TIMEOUT_S,
    where: tuple[Path | str, str] = ("", ""),
) -> ExternalControllers:
    """`where` is the file and the start of the key, for a message."""
    found: list[ExternalController | None] = []
    for role, name in zip(ExternalControllers._fields, (onboard, wayside), strict=True):
        try:
            command = None if name is None else _command(name, folder.absolute())
        except (ValueError, OSError) as error:
            raise InputError(where[0], where[1] + role, str(error)) from None
        found.append(
            ExternalController(name, command, folder.absolute(), timeout_s)
            if name and command
            else None
        )
    return ExternalControllers(*found)


def _command(name: str, folder: Path) -> tuple[str, ...]:
    """A command may end in a class's name, and a class's file may have spaces in its name."""
    home = written["home"] if (written := _CLASS.fullmatch(name)) else None
    if home and (not home.endswith(".py") or (folder / home).is_file()):
        return (sys.executable, "-P", "-m", "hal._external_host", name)
    if home and " " not in home:
        raise ValueError(f"there is no file {home!r}")
    program, *arguments = shlex.split(name) or [""]
    if program in ("python", "python3"):
        return (sys.executable, *arguments)
    if found := shutil.which(folder / program if "/" in program else program):
        return (str(found), *arguments)
    if home:
        raise ValueError(f"there is no file {home!r}, and no program {program!r}")
    raise ValueError(f"{program!r} is no program that can be run; a class is named FILE.py:CLASS")
