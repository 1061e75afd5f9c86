"""One train's program on the loopback rig, through its hangs and restarts."""

from firmware_sim.firmware._host_port import HostBoard
from hal._events import Journal
from hal._loopback import LoopbackRadio
from hal._ports import BoardPort, Clock
from hil._rigs.briefing import entropy, onboard_config
from hil._rigs.cable import Cable
from hil._rigs.chance import stream
from hil._scenario.faults import SerialFault
from hil._scenario.model import Scenario, Train
from onboard._controller import Onboard
from onboard._indication import BLANK, without_position
from onboard._memo import Memo
from onboard._program import OnboardProgram


class _OverCable:
    def __init__(self, board: HostBoard, cable: Cable) -> None:
        self._board = board
        self._cable = cable

    def read(self) -> bytes:
        return self._cable.carry(self._board.read())

    def write(self, data: bytes) -> None:
        self._board.write(self._cable.carry(data))


class LoopbackTrain:
    """`running` is the program, unless it is down or frozen. `last_shown` stands in for it then."""

    def __init__(
        self,
        scenario: Scenario,
        train: Train,
        clock: Clock,
        board: HostBoard,
        radio: LoopbackRadio,
        journal: Journal,
    ) -> None:
        self._config = onboard_config(scenario, train)
        self._entropy = entropy(scenario, "train", train.id)
        self._clock = clock
        self._radio = radio
        self._journal = journal
        self._memo: Memo | None = None
        self.board = board
        self.cable = Cable(stream(scenario.seed, "serial_noise", train.id))
        struck = (entry.fault for entry in scenario.faults if train.number in entry.trains)
        is_faulty = any(isinstance(fault, SerialFault) for fault in struck)
        self._port: BoardPort = _OverCable(board, self.cable) if is_faulty else board
        self._program: OnboardProgram | None = self._start()
        self._program.cycle()  # the handshake, which on a real train is done before it is let out
        self.running: OnboardProgram | None = self._program
        self.last_shown = BLANK

    def kill(self) -> None:
        """End the program at once. Only its memo is left."""
        if self._program:
            self._memo = self._program.controller.memo()
            self._pause()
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
            self.last_shown = without_position(self.running.controller.indication())
        self.running = None

    def _start(self) -> OnboardProgram:
        controller = Onboard(self._config, self._entropy, self._journal, self._memo)
        return OnboardProgram(controller, self._clock, self._port, self._radio)
