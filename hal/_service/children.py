"""Child processes that do not outlive their parent, however it ends."""

import ctypes
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

PR_SET_PDEATHSIG = 1

_Stream = int | IO[Any] | None


def start_child(
    command: Sequence[str],
    stdin: _Stream,
    stdout: _Stream,
    stderr: _Stream,
    folder: Path | None = None,
) -> subprocess.Popen[bytes]:
    """In a session of its own: Ctrl-C is for the parent, which then ends it."""
    prctl = ctypes.CDLL(None).prctl
    return subprocess.Popen(
        command,
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
        cwd=folder,
        start_new_session=True,
        preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, signal.SIGKILL),
    )
