"""An emulated I/O board and stimulus board in real time, each behind a pseudo-terminal."""

import signal
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from firmware_sim._emulator.harness import BENCH_WIRES, CYCLES_PER_MS, Action, Harness
from hal._serial_ports import Pty
from hal.serial import Role

IO_PORT, STIMULUS_PORT = "io", "stimulus"

_STEP_MS = 2
_HUNGRY_LED = "1B5"

#: Time that is lost beyond this is not made up for.
_MOST_BEHIND_S = 0.1

#: With no segment for this long, the bench has gone, and the chips run on.
_MOST_HELD_S = 5.0


def serve(folder: Path, when_ready: Callable[[Path, Path], None] = lambda *_: None) -> None:
    """Run until interrupted. SIGUSR1 presses the I/O board's reset button.

    Real boards cannot wait for a busy host, but these can: while the stimulus board is about to
    run dry, both chips stand still.
    """
    actions: list[Action] = []
    signal.signal(signal.SIGUSR1, lambda *_: actions.append(Action.RESET))
    with (
        Harness([Role.ONBOARD, Role.STIMULUS], [*BENCH_WIRES, _HUNGRY_LED]) as chips,
        closing(Pty(folder / IO_PORT)) as io,
        closing(Pty(folder / STIMULUS_PORT)) as stimulus,
    ):
        when_ready(io.link, stimulus.link)
        due_s = fed_s = time.monotonic()
        hungry, fed_steps_ago = False, 0
        while True:
            now_s = time.monotonic()
            due_s = max(due_s + _STEP_MS / 1000, now_s - _MOST_BEHIND_S)
            time.sleep(max(due_s - now_s, 0))
            if segments := stimulus.read():
                fed_s, fed_steps_ago = now_s, 0
            elif hungry and fed_steps_ago > 2 and now_s - fed_s < _MOST_HELD_S:
                continue
            fed_steps_ago += 1
            action = actions.pop() if actions else Action.NONE
            step = chips.step(_STEP_MS * CYCLES_PER_MS, (io.read(), segments), action)
            io.write(step.said[0])
            stimulus.write(step.said[1])
            hungry = bool(step.changes[-1].level) if step.changes else hungry
