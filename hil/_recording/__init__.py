"""The trace of a run, the file and the folder that keep it, and its columns in users' units."""

from hil._recording.columns import COLUMNS, Floats, columns, measures
from hil._recording.folder import JUNIT, LOG, RECORDING, REPORT, SUMMARY, prepare_folder
from hil._recording.header import chainage_of, describe
from hil._recording.recording import WAYSIDE, Recorder, Recording, TapePart
from hil._recording.trace import GROUND_ROW, NO_LEVEL, ROW, Block, BlockBuilder, digested

__all__ = [
    "COLUMNS",
    "GROUND_ROW",
    "JUNIT",
    "LOG",
    "NO_LEVEL",
    "RECORDING",
    "REPORT",
    "ROW",
    "SUMMARY",
    "WAYSIDE",
    "Block",
    "BlockBuilder",
    "Floats",
    "Recorder",
    "Recording",
    "TapePart",
    "chainage_of",
    "columns",
    "describe",
    "digested",
    "measures",
    "prepare_folder",
]
