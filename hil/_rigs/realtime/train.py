"""One train on a real-time rig: its process, its cable, its radio, and what it has claimed."""

from collections import deque
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np

from firmware_sim._plant import PlantTrain
from hal._carriers import RadioRelay
from hal._ports import NO_STATION
from hal._process import ModuleProcess
from hal._serial_ports import Pty
from hil._rigs.faults import Cable
from hil._rigs.realtime.boards import TICK_MS, Board
from onboard._controller import BLANK, finished_flags, moved_on, without_position

#: A claim that is older than this is not carried into the trace.
_OLDEST_CLAIM_MS = 600


class RealTimeTrain:
    """The bench sits in the serial link, so that it can cut it and add noise."""

    def __init__(
        self, plant: PlantTrain, board: Board, cable: Cable, port: Path, now_ms: int
    ) -> None:
        self._stack = ExitStack()
        self._plant = plant
        self._port = port
        self._pty: Pty | None = Pty(port)
        self._fronts_m = deque([(now_ms, plant.front_m)], maxlen=2 * _OLDEST_CLAIM_MS // TICK_MS)
        self._shown = BLANK
        self._shown_ms: float | None = None
        self.board = board
        self.cable = cable
        self.radio = self._stack.enter_context(closing(RadioRelay()))
        self.child: ModuleProcess

    @property
    def is_finished(self) -> bool:
        """Whether its program says that it can be taken off the track."""
        return any(finished_flags(self._shown))

    def start(self) -> None:
        """Start the program."""
        if self._pty:
            self._pty.unlock()
        self.child.start()

    def close(self) -> None:
        """End the program, and let go of the rest."""
        self.child.close()
        self._stack.close()
        if self._pty:
            self._pty.close()

    def pump(self) -> list[tuple[int, bytes]]:
        """Move the bytes that are waiting on the cable. Returns the packets that it has sent."""
        if self.cable.is_cut == bool(self._pty):  # the port goes, and comes back under a new name
            if self._pty:
                self._pty.close()
            self._pty = None if self.cable.is_cut else Pty(self._port)
        from_board = self.board.exchange(self.cable.carry(self._pty.read()) if self._pty else b"")
        if self._pty:
            self._pty.write(self.cable.carry(from_board))
        sent = self.radio.receive()
        return [(NO_STATION if each.searching else each.station, each.data) for each in sent]

    def stepped(self, now_ms: int) -> None:
        """The plant has taken a step."""
        self._fronts_m.append((now_ms, self._plant.front_m))
        self.board.stepped(now_ms)

    def take_claim(self, board_us: int, indication: bytes) -> None:
        """What the program shows, for a time on its board's clock."""
        self._shown, self._shown_ms = indication, self.board.plant_ms(board_us)

    def shown_at(self, now_ms: int) -> bytes:
        """Its last indication, moved on to this moment."""
        claimed_ms, timing_ms = self._shown_ms, self.board.timing_ms
        if claimed_ms is None or not 0 <= now_ms - claimed_ms <= _OLDEST_CLAIM_MS:
            return without_position(self._shown)
        times_ms, fronts_m = zip(*self._fronts_m, strict=True)
        then_m = np.interp([claimed_ms - timing_ms, claimed_ms + timing_ms], times_ms, fronts_m)
        moved_m = self._plant.front_m - then_m
        return moved_on(self._shown, min(moved_m), max(moved_m))
