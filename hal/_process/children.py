"""ModuleProcess processes that do not outlive their parent, however it ends."""

import ctypes
import signal
import subprocess
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import IO, Any

_PR_SET_PDEATHSIG = 1

_Stream = int | IO[Any] | None


def start_child(
    command: Sequence[str],
    stdin: _Stream,
    stdout: _Stream,
    stderr: _Stream,
    folder: Path | None = None,
) -> subprocess.Popen[bytes]:
    """In a session of its own: Ctrl-C is for the parent, which then ends it."""
    _prctl()  # a library must not be loaded between fork and exec
    return subprocess.Popen(
        command,
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
        cwd=folder,
        start_new_session=True,
        preexec_fn=end_with_parent,
    )


def end_with_parent() -> None:
    """Have this process killed when its parent ends."""
    _prctl()(_PR_SET_PDEATHSIG, signal.SIGKILL)


@cache
def _prctl() -> Callable[[int, int], int]:
    return ctypes.CDLL(None).prctl
