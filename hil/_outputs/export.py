"""Exports a run's recording, in the format that the file's ending names."""

import os
from os import PathLike
from pathlib import Path

from hil._outputs.csv_export import write_csv
from hil._outputs.folder import RECORDING
from hil._record.recording import Recording
from railway._errors import InputError


def export(folder: str | PathLike[str], file: str | PathLike[str]) -> None:
    """Write the recording in a run's folder as `.csv`. The file is replaced whole or not at all."""
    target = Path(file)
    if target.suffix.lower() != ".csv":
        raise InputError(target, "", "the ending names the format, and must be .csv")
    recording = Recording(Path(folder) / RECORDING)
    draft = target.with_name(f".railrig-{os.getpid()}.part")
    try:
        stream = draft.open("x", encoding="utf-8", newline="")
        try:
            with stream:
                write_csv(recording, stream)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(target, "", f"cannot be written: {error.strerror}") from None
