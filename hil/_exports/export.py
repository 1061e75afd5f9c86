"""Exports a run's recording, in the format that the file's ending names."""

from os import PathLike
from pathlib import Path

from hil._exports.csv_export import write_csv
from hil._exports.mdf_export import write_mdf
from hil._exports.vcd_export import write_vcd
from hil._outputs import written_whole
from hil._recording import RECORDING, Recording
from railway import InputError

_WRITERS = {".csv": write_csv, ".vcd": write_vcd, ".mf4": write_mdf}


def export(folder: str | PathLike[str], file: str | PathLike[str]) -> None:
    """Write the recording in a run's folder as `.csv`, `.vcd` or `.mf4`, whole or not at all."""
    target = Path(file)
    if target.suffix.lower() not in _WRITERS:
        raise InputError(target, "", "the ending names the format, and must be .csv, .vcd or .mf4")
    recording = Recording(Path(folder) / RECORDING)
    with written_whole(target) as draft:
        _WRITERS[target.suffix.lower()](recording, draft)
