"""The bench's child processes. None outlives it, however it ends."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from hal._ports import RigError
from hal._process.children import start_child

_GRACE_S = 3


class ModuleProcess:
    """A Python module, run as a program. What it prints goes to the end of `log`."""

    def __init__(self, name: str, module: str, arguments: Sequence[str | Path], log: Path) -> None:
        self.name = name
        # -P keeps the current folder off the path, where a user's own `onboard` may be.
        self._command = [sys.executable, "-P", "-m", module, *map(str, arguments)]
        self._log = log
        self._process: subprocess.Popen[bytes] | None = None
        self.is_frozen = False

    @property
    def is_started(self) -> bool:
        """Whether it has been started since it was last ended."""
        return self._process is not None

    def start(self) -> None:
        """Start it."""
        with self._log.open("ab") as log:
            self._process = start_child(self._command, subprocess.DEVNULL, log, log)
        self.is_frozen = False

    def was_killed(self) -> bool:
        """True, once, if a signal from elsewhere has ended it. A failure of its own is raised."""
        if self._process is None or (status := self._process.poll()) is None:
            return False
        self._process = None
        if status > 0:
            lines = self._log.read_text(encoding="utf-8", errors="replace").splitlines()
            last = next((line for line in reversed(lines) if not line[:1].isdigit()), "")
            raise RigError(f"the {self.name} ended with status {status}: {last}")
        return True

    def signal(self, number: int) -> None:
        """Send it a signal, if it runs."""
        if self._process:
            self._process.send_signal(number)

    def freeze(self, frozen: bool) -> None:
        """Stop it in its tracks, or let it go on."""
        if frozen != self.is_frozen:
            self.signal(signal.SIGSTOP if frozen else signal.SIGCONT)
        self.is_frozen = frozen

    def kill(self) -> None:
        """End it at once."""
        if self._process:
            self._process.kill()
            self._process.wait()
        self._process = None

    def ask_to_end(self) -> None:
        """Ask, and do not wait."""
        self.signal(signal.SIGTERM)
        self.signal(signal.SIGCONT)

    def close(self) -> None:
        """Ask it to end, and make sure."""
        if self._process and self._process.poll() is None:
            self.ask_to_end()
            try:
                self._process.wait(_GRACE_S)
            except subprocess.TimeoutExpired:
                os.killpg(self._process.pid, signal.SIGKILL)
        self.kill()
