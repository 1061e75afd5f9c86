"""What the two stand-alone programs share: their settings, their log and their paced loop."""

from hal._program.loop import Service
from hal._program.pacer import Pacer, RealClock
from hal._program.settings import (
    DEFAULT_MODEM_BAUD,
    FORMAT,
    Baud,
    BoardTable,
    FileName,
    LinkTable,
    Priority,
    ProgramFile,
    TrainNumber,
    port_beside,
)

__all__ = [
    "DEFAULT_MODEM_BAUD",
    "FORMAT",
    "Baud",
    "BoardTable",
    "FileName",
    "LinkTable",
    "Pacer",
    "Priority",
    "ProgramFile",
    "RealClock",
    "Service",
    "TrainNumber",
    "port_beside",
]
