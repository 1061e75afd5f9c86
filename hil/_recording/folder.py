"""The output folder. It is used only if it is new, empty, or holds one earlier run and no more."""

from pathlib import Path

from hil._recording.recording import is_recording
from railway import InputError

RECORDING = "recording.rrec"
SUMMARY = "summary.json"
JUNIT = "junit.xml"
REPORT = "report.html"
LOG = "programs.log"

# The recording is removed last: while it stands, the folder is known to be a run's.
_RUN_FILES = (SUMMARY, JUNIT, REPORT, LOG, RECORDING)


def prepare_folder(folder: Path) -> None:
    """Make the folder, or clear the earlier run out of it."""
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(folder, "", "is a file; the output needs a folder")
        folder.mkdir(parents=True, exist_ok=True)
        ours = _RUN_FILES if is_recording(folder / RECORDING) else ()
        for entry in sorted(folder.iterdir()):
            if entry.name not in ours or entry.is_symlink() or not entry.is_file():
                cause = f"holds {entry.name!r}, which is not from a run; choose another folder"
                raise InputError(folder, "", cause)
        for name in _RUN_FILES:
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(folder, "", f"cannot be used: {error.strerror}") from None
