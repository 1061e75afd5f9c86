"""A train's I/O board as the bench sees it: in memory, or on the far side of a stimulus board."""

import time
from collections import deque
from collections.abc import Callable
from statistics import median
from typing import Any, Protocol

from firmware_sim._firmware import HostBoard, SegmentCutter
from hal._boards import BoardLink, Played, Segment, since_us
from hal._ports import RigError
from hal._probes import Probe
from hil._rigs.start_configs import HOST_EDGE_JITTER_US

#: The plant's step in real time, and the length of a segment.
TICK_MS = 20

#: The plant works this many segments ahead of the outputs that it is given. Those were read in
#: the middle of the time for which they stand, which makes them half a tick later still.
_AHEAD = 8
OUTPUTS_LATE_MS = _AHEAD * TICK_MS + TICK_MS // 2

#: Segments are stretched a little, to keep this many queued in a board whose clock is off.
_QUEUED = 5.5
_STRETCH_PER_SEGMENT = 0.004
_MOST_STRETCH = 0.005
_STRETCH_STEP = 0.00001

_SILENT_S = 5.0


class Board(Protocol):
    """Bytes to and from the I/O board, and its tie to the plant."""

    #: How well `plant_ms` is known.
    timing_ms: float
    #: The keys that the program's `[board]` table needs for it.
    settings: dict[str, Any]

    def exchange(self, to_board: bytes) -> bytes:
        """Pass bytes on, and take those that have come."""

    def is_ready(self) -> bool:
        """Whether the plant can take its next step."""

    def take_outputs(self) -> None:
        """Give the plant the outputs for its next step."""

    def stepped(self, now_ms: int) -> None:
        """The plant has taken a step, which has brought it to that time."""

    def plant_ms(self, board_us: int) -> float | None:
        """The plant's time at a recent reading of the board's clock."""

    def reset(self) -> None:
        """Press the I/O board's reset button."""

    def park(self) -> None:
        """No further step will come."""


class MemoryBoard:
    """The firmware's host port, which the plant drives itself."""

    timing_ms = 0.0

    def __init__(self, board: HostBoard, now_ms: int) -> None:
        self.settings: dict[str, Any] = {"edge_jitter_us": HOST_EDGE_JITTER_US}
        self._board = board
        self._now_ms = now_ms
        self._unsent = b""

    def exchange(self, to_board: bytes) -> bytes:
        """Pass bytes on, and take those that have come."""
        self._board.write(to_board)
        sent, self._unsent = self._unsent, b""
        return sent

    def is_ready(self) -> bool:
        """It always is."""
        return True

    def take_outputs(self) -> None:
        """The plant reads them itself."""

    def stepped(self, now_ms: int) -> None:
        """It sends a status after each step."""
        self._now_ms = now_ms
        self._unsent += self._board.read()

    def plant_ms(self, board_us: int) -> float | None:
        """The two clocks run as one."""
        return self._now_ms + since_us(board_us, self._board.now_us) / 1000

    def reset(self) -> None:
        """Press the reset button."""
        self._board.reset()

    def park(self) -> None:
        """There is nothing to tell it."""


class WiredBoard:
    """An I/O board and its stimulus board. The plant drives `shadow`, whose edges are replayed."""

    #: The two boards' clocks are matched by when their frames arrive.
    timing_ms = 10.0

    def __init__(
        self,
        io: Probe,
        stimulus: Probe,
        shadow: HostBoard,
        now_ms: int,
        reset: Callable[[], object],
    ) -> None:
        self.settings: dict[str, Any] = {}
        self._io = io
        self._stimulus = stimulus
        self._shadow = shadow
        self._reset = reset
        self._started_ms = now_ms
        self._segments = SegmentCutter(shadow)
        self._first = self._latest = stimulus.idle_report()
        self._sent = self._played = 0
        self._reports: deque[Played] = deque()
        self._heard_s = time.monotonic()
        self._queued, self._stretch = _QUEUED, 0.0
        self._snoop = BoardLink()
        self._matches: deque[tuple[int, float]] = deque(maxlen=41)

    def exchange(self, to_board: bytes) -> bytes:
        """Pass bytes on, and take those that have come."""
        if to_board:
            self._io.port.write(to_board)
        self._read_reports()
        data = self._io.port.read()
        if self._snoop.receive(data) and self._played:
            board_us = self._snoop.status.time_us
            if self._matches and not 0 < since_us(board_us, self._matches[-1][0]) < 1_000_000:
                self._matches.clear()
            played_ms = self._played * TICK_MS + 1000 * (time.monotonic() - self._heard_s)
            self._matches.append((board_us, self._started_ms + played_ms))
        return data

    def is_ready(self) -> bool:
        """Whether the outputs for the next step have been read."""
        if self._sent <= _AHEAD or self._reports:
            return True
        if time.monotonic() - self._heard_s > _SILENT_S:
            why = self._stimulus.port.failure or f"{self._stimulus.name}: it has stopped playing"
            raise RigError(f"the stimulus board is lost: {why}")
        return False

    def stepped(self, now_ms: int) -> None:
        """Send the step as a segment."""
        self._send(self._segments.take())
        self._queued += (self._sent - 1 - self._played - self._queued) / 50
        wanted = min(
            max((_QUEUED - self._queued) * _STRETCH_PER_SEGMENT, -_MOST_STRETCH), _MOST_STRETCH
        )
        self._stretch += min(max(wanted - self._stretch, -_STRETCH_STEP), _STRETCH_STEP)

    def take_outputs(self) -> None:
        """Give the plant the outputs for its next step."""
        if self._sent > _AHEAD:
            *_, traction, service_brake, released = self._reports.popleft()
            self._shadow.force_outputs(traction, service_brake, released)

    def plant_ms(self, board_us: int) -> float | None:
        """From the median of the recent matches."""
        if len(self._matches) < 10:
            return None
        return median(at_ms + since_us(board_us, at_us) / 1000 for at_us, at_ms in self._matches)

    def reset(self) -> None:
        """Press the reset button."""
        self._reset()

    def park(self) -> None:
        """Tell the stimulus board that it has not run dry."""
        self._send(Segment(1000 * TICK_MS, last=True))

    def _send(self, segment: Segment) -> None:
        self._stimulus.play(segment, self._first.received + self._sent, 1 + self._stretch)
        self._sent += 1

    def _read_reports(self) -> None:
        for report in self._stimulus.reports():
            if report.underruns != self._first.underruns:
                raise RigError(f"{self._stimulus.name}: it ran dry: this machine fell behind")
            if steps := (report.played - self._latest.played) % 256:
                self._reports.extend([report] * steps)
                self._played += steps
                self._latest, self._heard_s = report, time.monotonic()
