"""One train's program on the loopback rig, through its hangs and restarts."""

from collections import deque

from firmware_sim._firmware import HostBoard
from firmware_sim._plant import PlantTrain
from hal._journal import Journal
from hal._keys import SEED_BYTES
from hal._ports import BoardPort, Clock, LoopbackRadio
from hal._tape import Tape
from hil._rigs.faults import Cable
from hil._rigs.random_streams import stream
from hil._rigs.start_configs import Cab, entropy, onboard_config
from hil._scenario import Scenario
from hil._scenario.faults import SerialFault
from onboard._controller import BLANK, Memo, moved_on, without_position
from onboard._program import OnboardProgram, OnboardStart

#: As many as fit the board's timeout, at the shortest cycle.
_STATUSES_KEPT = 50


class _OverCable:
    """A status that loses its last byte is completed by the next frame, and so comes late."""

    def __init__(self, board: HostBoard, cable: Cable, plant: PlantTrain) -> None:
        self._plant = plant
        self._fronts_m: deque[tuple[int, float]] = deque(maxlen=_STATUSES_KEPT)
        self._board = board
        self._cable = cable

    def read(self) -> bytes:
        self._fronts_m.appendleft((self._board.now_us, self._plant.front_m))
        return self._cable.carry(self._board.read())

    def moved_since_m(self, board_us: int) -> float:
        for time_us, front_m in self._fronts_m:
            if time_us == board_us:
                return self._fronts_m[0][1] - front_m
        return 0

    def write(self, data: bytes) -> None:
        self._board.write(self._cable.carry(data))


class LoopbackTrain:
    """`running` is the program, unless it is down or frozen."""

    def __init__(
        self,
        scenario: Scenario,
        cab: Cab,
        clock: Clock,
        plant: PlantTrain,
        radio: LoopbackRadio,
        journal: Journal,
        tape: Tape | None,
    ) -> None:
        train, board = cab.train, plant.board
        self._config = onboard_config(scenario, cab)
        self._entropy = entropy(scenario, "train", *cab.source)
        self._clock = clock
        self._radio = radio
        self._journal = journal
        self._external, self._tape = scenario.externals.onboard, tape
        self._memo: Memo | None = None
        self.board = board
        self.cable = Cable(stream(scenario.seed, "serial_noise", train.id))
        struck = (entry.fault for entry in scenario.faults if train.number in entry.trains)
        is_faulty = any(isinstance(fault, SerialFault) for fault in struck)
        self._over_cable = _OverCable(board, self.cable, plant) if is_faulty else None
        if cab.entry_mm_s:
            plant.set_moving(cab.entry_mm_s / 1000)
        self._port: BoardPort = self._over_cable or board
        self._program: OnboardProgram | None = self._start()
        self._program.cycle()  # the handshake, which on a real train is done before it is let out
        self.running: OnboardProgram | None = self._program
        self._last_shown = BLANK

    def cycle(self) -> bytes:
        """Run a cycle, if the program runs. Returns its indication, for this moment."""
        if (program := self.running) is None:
            return self._last_shown
        program.cycle()
        shown = program.controller.indication()
        if self._over_cable is None:
            return shown
        moved_m = self._over_cable.moved_since_m(program.controller.board.status.time_us)
        return moved_on(shown, moved_m, moved_m) if moved_m else shown

    def kill(self) -> None:
        """End the program at once. Only its memo is left."""
        if self._program:
            self._memo = self._program.controller.memo()
            self._pause()
            self._program.close()
        self._program = None

    def set_running(self, down: bool, hung: bool) -> None:
        """Start, freeze or thaw the program."""
        if self._program is None and not down:
            self._radio.receive()
            self._program = self._start()
        self._pause()
        self.running = None if hung else self._program

    def _pause(self) -> None:
        if self.running:
            self._last_shown = without_position(self.running.controller.indication())
        self.running = None

    def _start(self) -> OnboardProgram:
        start = OnboardStart(self._config, self._entropy(SEED_BYTES), self._memo)
        ports = (self._clock, self._port, self._radio, self._journal)
        return OnboardProgram(start, *ports, external=self._external, tape=self._tape)
