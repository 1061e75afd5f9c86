"""The loopback rig: both programs, the boards and the railway in one process, in virtual time."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import compress

from firmware_sim._firmware import HostLines
from firmware_sim._plant import Body, PlantTrain, UnpoweredVehicle
from hal._boards import Lines
from hal._ports import LoopbackGroundRadio, LoopbackRadio, Reception
from hal._store import SqliteStore
from hal._tape import Tape
from hil._gravity import VehicleCrew
from hil._recording import WAYSIDE, TapePart
from hil._rigs.loopback.train import LoopbackTrain
from hil._rigs.rig import EquipmentFaults, Rig, Sink
from hil._rigs.start_configs import Cab, entropy, wayside_config
from hil._rigs.trackside import Trackside
from hil._scenario import Scenario, faults
from onboard._controller import claimed_mm, finished_flags
from railway._units import milli
from wayside._orders import Order, WaysideDownError
from wayside._program import WaysideProgram


class LoopbackRig(Rig):
    """A restart keeps nothing of a program. The store is a real SQLite database, in memory."""

    def __init__(self, scenario: Scenario, sink: Sink, is_taped: bool) -> None:
        super().__init__(scenario, sink)
        self._is_taped = is_taped
        self._tapes: dict[tuple[int, int], Tape] = {}
        network, stations = self._network, self._network.stations
        self._radio = LoopbackGroundRadio(
            self._from_ground, network.open_slots, lambda: stations.failed
        )
        self._entropy = entropy(scenario, "wayside")
        self._store = SqliteStore()
        self._wayside: WaysideProgram | None = self._start_wayside()
        self._wayside_hangs = False
        self._trains: dict[int, LoopbackTrain | VehicleCrew] = {}
        for _ in range(2):  # the boards' handshake, which is done before any train is let out
            self._wayside.cycle()
            self._trackside.step(0, 1)

    def claim_mm(self, number: int) -> tuple[int, int] | None:
        """The interval that a train's program shows, if it shows one."""
        train = self._trains[number]
        program = train.running if isinstance(train, LoopbackTrain) else None
        return claimed_mm(program.controller.indication()) if program else None

    def tell_wayside(self, order: Order) -> str | None:
        """Give the wayside an order."""
        if self._wayside is None or self._wayside_hangs:
            raise WaysideDownError
        return self._wayside.order(order)

    def close(self) -> None:
        """End the programs, and let go of the store."""
        for number in list(self._trains):
            self._end_train(number)
        if self._wayside:
            self._wayside.close()
        self._store.close()

    def take_tapes(self) -> Iterator[TapePart]:
        """What the programs have taped since the last call."""
        for (train, trip), tape in list(self._tapes.items()):
            if data := tape.take():
                yield TapePart(train, trip, 0, data)
            if train != WAYSIDE and (train not in self._cabs or self._cabs[train].trip != trip):
                del self._tapes[train, trip]

    def _tape(self, train: int, trip: int) -> Tape | None:
        return self._tapes.setdefault((train, trip), Tape()) if self._is_taped else None

    def _before_orders(self) -> None:
        if self._scenario.gravity:  # it has no report to wait for, and loads by this cycle's inputs
            self._run_wayside()

    def _cycle(self, now_ms: int) -> None:
        shown = b"".join([train.cycle() for train in self._trains.values()])
        if any(finished := finished_flags(shown)):
            self.control_room.finished.update(compress(self._trains, finished))
        if not self._scenario.gravity:
            self._run_wayside()
        self._builder.add(now_ms, self._plant.move(self._scenario.cycle_ms), shown, self.view.rows)
        self._trackside.step(now_ms + self._scenario.cycle_ms, self._scenario.cycle_ms)

    def _run_wayside(self) -> None:
        if self._wayside and not self._wayside_hangs:
            for number, limit_mm in self._wayside.cycle().items():
                self._tap.take_declared(number, limit_mm)

    def _start_train(self, cab: Cab, body: Body) -> Callable[[Reception], None]:
        number = cab.train.number
        radio = LoopbackRadio(partial(self._from_train, number))
        started: LoopbackTrain | VehicleCrew
        if isinstance(body, PlantTrain):
            ports = (self._clock, body, radio, self.journal)
            started = LoopbackTrain(self._scenario, cab, *ports, self._tape(number, cab.trip))
        else:
            assert isinstance(body, UnpoweredVehicle)
            stay_ms = milli(cab.train.table.dwell_s) - self._scenario.cycle_ms
            after_cycle = partial(self._follow_vehicle, number)
            started = VehicleCrew(body, self._clock, stay_ms, after_cycle, self._plant.boards[0])
        self._trains = dict(sorted([*self._trains.items(), (number, started)]))
        return radio.deliver

    def _follow_vehicle(self, number: int, stop_limit_m: float, is_done: bool) -> None:
        self.view.set_granted(number, milli(stop_limit_m))
        if is_done:
            self.control_room.finished.add(number)

    def _end_train(self, number: int) -> None:
        if isinstance(train := self._trains.pop(number), LoopbackTrain):
            train.kill()

    def _to_ground(self, reception: Reception) -> None:
        if self._wayside:
            self._radio.deliver(reception)

    def _apply_train_faults(self, number: int, struck: EquipmentFaults) -> None:
        train = self._trains[number]
        if not isinstance(train, LoopbackTrain):
            return
        train.cable.set_faults(struck.on_the_cable)
        if struck.resets_board:
            train.board.reset()
        if struck.kills:
            train.kill()
        train.set_running(struck.down, struck.hung)

    def _apply_wayside_faults(
        self, restarts: list[faults.WaysideRestart], down: bool, hung: bool
    ) -> None:
        for restart in restarts:
            if self._wayside:
                self._wayside.close()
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
        for board in self._plant.boards:
            board.read()
            boards.append(Lines(_Plugged(board, self._trackside), board.lines, self.journal))
        ports = (self._clock, self._radio, self._store, boards, self._entropy, self.journal)
        external, tape = self._scenario.externals.wayside, self._tape(WAYSIDE, 0)
        return WaysideProgram(wayside_config(self._scenario), *ports, external=external, tape=tape)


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
