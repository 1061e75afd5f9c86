"""The tables that both programs' configuration files have. docs/programs.md explains them."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from hal._carriers import split_address
from hal._external import ControllersTable
from hal._serial_ports import DEFAULT_BAUD
from railway._files import LayoutFile
from railway._tables import Table, Timeout, beside

FORMAT = 1
DEFAULT_MODEM_BAUD = 57_600


def _address(text: str) -> str:
    split_address(text)
    return text


Address = Annotated[str, AfterValidator(_address)]
Baud = Annotated[int, Field(ge=1200, le=4_000_000)]
FileName = Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
Priority = Annotated[int, Field(ge=1, le=99)]
TrainNumber = Annotated[int, Field(ge=0, le=65_535)]


class BoardTable(Table):
    """`[board]`."""

    port: FileName
    baud: Baud = DEFAULT_BAUD


class LinkTable(Table):
    """The keys of `[radio]` that say how packets travel."""

    listen: Address = "127.0.0.1:0"
    peer: Address | None = None
    modem: FileName | None = None
    baud: Baud = DEFAULT_MODEM_BAUD
    timeout_s: Timeout = 4.0


class ProgramFile(LayoutFile):
    """The top of either file."""

    format: int = FORMAT
    keys: FileName
    log: FileName | None = None
    tape: FileName | None = None
    controllers: ControllersTable = Field(default_factory=ControllersTable)
    telemetry: Address | None = None
    priority: Priority | None = None


def port_beside(file: Path, name: str) -> str:
    """So is a port's, unless it is a URL or a USB serial number."""
    return name if ":" in name.partition("/")[0] else str(beside(file.absolute(), name))
