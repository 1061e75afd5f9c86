"""The loopback rig: both programs, the boards and the railway in one process, in virtual time."""

from collections.abc import Callable
from functools import partial

from firmware_sim.firmware._host_lines import HostLines
from firmware_sim.firmware._host_port import HostBoard
from hal._loopback import LoopbackGroundRadio, LoopbackRadio
from hal._ports import Reception
from hal._serial.lines import Lines
from hal._store import SqliteStore
from hil._rigs.briefing import Cab, entropy, wayside_config
from hil._rigs.claims import claimed_mm
from hil._rigs.loopback_train import LoopbackTrain
from hil._rigs.rig import Rig, Trouble
from hil._rigs.stage import Sink
from hil._rigs.trackside import Trackside
from hil._scenario import faults
from hil._scenario.model import Scenario
from wayside._control_room.orders import Order, WaysideDownError
from wayside._program import WaysideProgram


class LoopbackRig(Rig):
    """A restart keeps nothing of a program. The store is a real SQLite database, in memory."""

    def __init__(self, scenario: Scenario, sink: Sink) -> None:
        super().__init__(scenario, sink)
        air, stations = self._air, self._air.stations
        self._radio = LoopbackGroundRadio(
            self._from_ground, air.open_slots, lambda: stations.failed
        )
        self._entropy = entropy(scenario, "wayside")
        self._store = SqliteStore()
        self._wayside: WaysideProgram | None = self._start_wayside()
        self._wayside_hangs = False
        self._trains: dict[int, LoopbackTrain] = {}
        for _ in range(2):  # the boards' handshake, which is done before any train is let out
            self._wayside.cycle()
            self._trackside.step(0, 1)

    def claim_mm(self, number: int) -> tuple[int, int] | None:
        """The interval that a train's program shows, if it shows one."""
        program = self._trains[number].running
        return claimed_mm(program.controller.indication()) if program else None

    def tell_wayside(self, order: Order) -> str | None:
        """Give the wayside an order."""
        if self._wayside is None or self._wayside_hangs:
            raise WaysideDownError
        return self._wayside.order(order)

    def close(self) -> None:
        """Let go of the store."""
        self._store.close()

    def _cycle(self, now_ms: int) -> None:
        builder = self._builder
        for number, train in self._trains.items():
            if program := train.running:
                program.cycle()
                builder.shown.append(train.shown(program.controller))
                if program.controller.driver.finished:
                    self.control_room.finished.add(number)
            else:
                builder.shown.append(train.last_shown)
        if self._wayside and not self._wayside_hangs:
            for number, limit_mm in self._wayside.cycle().items():
                self.view.set_granted(now_ms, number, limit_mm)
        builder.ground.append(bytes(self.view.rows))
        builder.truth.append(self._fleet.step(self._scenario.cycle_ms))
        builder.times_ms.append(now_ms)
        self._trackside.step(now_ms + self._scenario.cycle_ms, self._scenario.cycle_ms)

    def _start_train(self, cab: Cab, board: HostBoard) -> Callable[[Reception], None]:
        number = cab.train.number
        radio = LoopbackRadio(partial(self._air.from_train, number))
        plant = self._plants[number]
        started = LoopbackTrain(self._scenario, cab, self._clock, plant, board, radio, self.journal)
        self._trains = dict(sorted([*self._trains.items(), (number, started)]))
        return radio.deliver

    def _end_train(self, number: int) -> None:
        del self._trains[number]

    def _to_ground(self, reception: Reception) -> None:
        if self._wayside:
            self._radio.deliver(reception)

    def _trouble_train(self, number: int, trouble: Trouble) -> None:
        train = self._trains[number]
        train.cable.set_faults(trouble.on_the_cable)
        if trouble.resets_board:
            train.board.reset()
        if trouble.kills:
            train.kill()
        train.set_running(trouble.down, trouble.hung)

    def _trouble_wayside(
        self, restarts: list[faults.WaysideRestart], down: bool, hung: bool
    ) -> None:
        for restart in restarts:
            self._wayside = None
            self._radio.receive()
            if restart.lose_store:
                self._store.close()
                self._store = SqliteStore()
        self._wayside_hangs = hung
        if not down and self._wayside is None:
            self._wayside = self._start_wayside()

    def _start_wayside(self) -> WaysideProgram:
        boards = []
        for board in self._trackside.plant.boards:
            board.read()
            boards.append(Lines(_Plugged(board, self._trackside), board.lines, self.journal))
        ports = (self._clock, self._radio, self._store, boards, self._entropy, self.journal)
        return WaysideProgram(wayside_config(self._scenario), *ports)


class _Plugged:
    """A wayside board, behind a cable that can be pulled."""

    def __init__(self, board: HostLines, trackside: Trackside) -> None:
        self._board = board
        self._trackside = trackside

    def read(self) -> bytes:
        data = self._board.read()
        return b"" if self._trackside.is_cut else data

    def write(self, data: bytes) -> None:
        if not self._trackside.is_cut:
            self._board.write(data)
