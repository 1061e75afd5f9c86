"""What the stand-alone program logs and counts of its controller and its board."""

import time
from typing import Any

from hal._boards import CLOCK_TOLERANCE_PPM, BoardClock
from hal._program import Service
from hal.serial import Identity
from onboard._config import OnboardConfig
from onboard._controller import cause_in
from onboard._modes import Mode
from onboard._program.program import OnboardProgram

#: A status comes every 20 ms. One that is much older than the best has waited somewhere.
_OLD_STATUS_S = 0.1


class Diagnostics:
    """Runs the program's cycles, and tells the service what has changed."""

    def __init__(self, program: OnboardProgram, service: Service, config: OnboardConfig) -> None:
        self._program = program
        self._service = service
        self._train, self._trip = config.train, config.trip
        self._clock = BoardClock()
        self._mode: Mode | None = None
        self._identity: Identity | None = None
        self._board_us = self._bad_bytes = 0
        self._clock_is_off = False

    def cycle(self) -> dict[str, Any]:
        """Run one. Returns what it adds to telemetry."""
        read_s = time.monotonic()
        self._program.cycle()
        controller, journal = self._program.controller, self._service.journal
        board, shown = controller.board, controller.indication()
        if controller.mode is not self._mode:
            self._mode = controller.mode
            why = f", cause {cause.name.lower()}" if (cause := cause_in(shown)) else ""
            self._service.say(f"mode {self._mode.name.lower()}{why}")
        if board.is_connected and board.identity != self._identity:
            self._identity = board.identity
            journal.note("board", self._train, str(board.identity))
        if board.link.bad_bytes != self._bad_bytes:
            journal.counts[self._train, "bad_bytes"] += (
                board.link.bad_bytes - self._bad_bytes
            ) % 2**32
            self._bad_bytes = board.link.bad_bytes
        if board.status.time_us != self._board_us:
            self._board_us = board.status.time_us
            self._align(read_s)
        return {
            "train": self._train,
            "trip": self._trip,
            "board_us": self._board_us,
            "indication": shown.hex(),
        }

    def _align(self, read_s: float) -> None:
        if self._clock.take(read_s, self._board_us) > _OLD_STATUS_S:
            self._service.journal.counts[self._train, "old_statuses"] += 1
        fast_ppm = self._clock.fast_ppm or 0
        if abs(fast_ppm) > 2 * CLOCK_TOLERANCE_PPM and not self._clock_is_off:
            self._clock_is_off = True
            detail = f"the board's clock is {fast_ppm / 1e4:+.1f} % off this machine's"
            self._service.journal.note("board_clock", self._train, detail)
