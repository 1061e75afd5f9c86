"""The real-time rigs: a process for each program, with the plant and the radio in this one."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from firmware_sim._plant import Body, PlantTrain
from hal._carriers import RadioRelay, Udp
from hal._external import CONTROLLER_FAILED
from hal._ports import Reception, RigError
from hal._process import ModuleProcess
from hal._serial_ports import Pty
from hil._recording import TapePart
from hil._rigs.faults import Cable
from hil._rigs.random_streams import stream
from hil._rigs.realtime.boards import OUTPUTS_LATE_MS, TICK_MS, Board, MemoryBoard, WiredBoard
from hil._rigs.realtime.configs import CONTROL, STORE, Configs
from hil._rigs.realtime.equipment import Equipment
from hil._rigs.realtime.train import RealTimeTrain
from hil._rigs.rig import EquipmentFaults, Rig, Sink
from hil._rigs.start_configs import Cab
from hil._scenario import Scenario, Train, faults
from onboard._controller import claimed_mm
from wayside._control_room import give_order
from wayside._orders import Lift, Order, WaysideDownError

_POLL_S = 0.002
_WAYSIDE_START_S = 30

#: The plant waits no longer than this for an answer to an order, and then not again for a while.
_ORDER_TIMEOUT_S = 0.08
_ORDER_PAUSE_MS = 500

#: Time that the plant loses beyond this is not made up for.
_MOST_BEHIND_S = 0.2
#: A report's status has waited for the stimulus board, the port and a busy host.
_OLDEST_REPORT_MS = 3000


class RealTimeRig(Rig):
    """A program that is killed from outside is started again, as systemd would."""

    def __init__(
        self,
        scenario: Scenario,
        sink: Sink,
        equipment: Equipment,
        log: Path | None,
    ) -> None:
        super().__init__(scenario, sink)
        self._equipment = equipment
        self._tap.may_be_deaf |= bool(equipment.file.wayside.modem)
        self._tap.clock_lag_ms = scenario.cycle_ms  # packets come at any time during a cycle
        self.evidence.report_age_ms = _OLDEST_REPORT_MS
        self._trains: dict[int, RealTimeTrain] = {}
        self._orders_from_ms = 0
        self._taken_bytes: dict[Path, int] = {}
        with ExitStack() as stack:
            self._folder = Path(stack.enter_context(TemporaryDirectory(prefix="railrig-")))
            self._log = log or self._folder / "programs.log"
            self._telemetry = stack.enter_context(closing(Udp(":0")))
            self._ground = stack.enter_context(closing(RadioRelay()))
            self._configs = Configs(scenario, equipment.file, self._folder, self._telemetry.address)
            self._lines = [
                (board, stack.enter_context(closing(Pty(self._folder / f"lines-{place}.tty"))))
                for place, board in enumerate(self._plant.boards)
            ]
            boards = [
                {"port": f"lines-{n}.tty", "lines": b.lines} for n, (b, _) in enumerate(self._lines)
            ]
            config = self._configs.wayside(self._ground.address, boards)
            self._wayside = ModuleProcess("wayside program", "wayside", [config], self._log)
            stack.enter_context(closing(self._wayside)).start()
            self._await_wayside()
            self._stack = stack.pop_all()
        self._epoch_s = time.monotonic()

    def tell_wayside(self, order: Order) -> str | None:
        """Give the wayside an order, through its control socket."""
        if self._wayside.is_frozen or self.now_ms < self._orders_from_ms:
            raise WaysideDownError
        try:
            return give_order(self._folder / CONTROL, order, _ORDER_TIMEOUT_S)
        except WaysideDownError:
            self._orders_from_ms = self.now_ms + _ORDER_PAUSE_MS
            raise

    def claim_mm(self, number: int) -> tuple[int, int] | None:
        """The interval that a train's program shows, if it shows one."""
        return claimed_mm(self._trains[number].shown_at(self.now_ms))

    def take_tapes(self) -> Iterator[TapePart]:
        """What the programs have added to their files since the last call."""
        for (train, trip), file in self._configs.tapes.items():
            with file.open("rb") as stream:
                stream.seek(self._taken_bytes.get(file, 0))
                data, self._taken_bytes[file] = stream.read(), stream.tell()
            if data:
                yield TapePart(train, trip, round(1000 * self._epoch_s), data)

    def close(self) -> None:
        """End every process, and remove the programs' files."""
        with self._stack:
            for number in list(self._trains):
                self._end_train(number)

    def _cycle(self, now_ms: int) -> None:
        self._revive()
        for tick_ms in range(now_ms, now_ms + self._scenario.cycle_ms, TICK_MS):
            self._await_tick(tick_ms)
            trains = [self._trains[number] for number in self._plant.trains]
            shown = [train.shown_at(now_ms) for train in trains] if tick_ms == now_ms else None
            for train in trains:
                train.board.take_outputs()
            truth = self._plant.move(TICK_MS)
            for train in trains:
                train.stepped(tick_ms + TICK_MS)
            if shown is not None:
                self._builder.add(now_ms, truth, b"".join(shown), self.view.rows)
            self._trackside.step(tick_ms + TICK_MS, TICK_MS)
        self.control_room.finished.update(
            n for n, train in self._trains.items() if train.is_finished
        )

    def _await_tick(self, tick_ms: int) -> None:
        self._network.deliver_late(tick_ms)
        while True:
            self._pump()
            early_s = self._epoch_s + tick_ms / 1000 - time.monotonic()
            if early_s <= 0 and all(train.board.is_ready() for train in self._trains.values()):
                self._epoch_s += max(-early_s - _MOST_BEHIND_S, 0)
                return
            time.sleep(min(early_s, _POLL_S) if early_s > 0 else _POLL_S)

    def _pump(self) -> None:
        stations = self._network.stations
        for number, train in self._trains.items():
            for station, packet in train.pump():
                self._from_train(number, station, packet)
        for board, pty in self._lines:
            commands, statuses = pty.read(), board.read()
            if not self._trackside.is_cut:
                board.write(commands)
                pty.write(statuses)
        for sent in self._ground.receive(self._network.open_slots, stations.failed):
            self._from_ground(sent.station, sent.data)
        for datagram, _ in self._telemetry.receive():
            self._take_telemetry(json.loads(datagram))

    def _take_telemetry(self, told: dict[str, Any]) -> None:
        sender = told.get("train")
        for kind, train, detail in told["events"]:
            self.journal.note(kind, sender if train is None else train, detail)
        for train, name, count in told["counts"]:
            self.journal.counts[sender if train is None else train, name] += count
        for train, limit_mm in told.get("grants", ()):
            self._tap.take_declared(train, limit_mm)
        if sender in self._trains and told["trip"] == self._cabs[sender].trip:
            self._trains[sender].take_claim(told["board_us"], bytes.fromhex(told["indication"]))

    def _revive(self) -> None:
        if self._wayside.was_killed():
            self.journal.note("wayside_restart", None, "it was ended from outside; store kept")
            self._restart_wayside()
        for number, train in self._trains.items():
            if train.child.was_killed():
                self.journal.note("onboard_restart", number, "it was ended from outside")
                train.start()

    def _restart_wayside(self) -> None:
        for _, pty in self._lines:
            pty.unlock()
        self._wayside.start()

    def _await_wayside(self) -> None:
        until_s = time.monotonic() + _WAYSIDE_START_S
        while time.monotonic() < until_s and not self._wayside.was_killed():
            try:
                give_order(self._folder / CONTROL, Lift(""), 1)  # it can only be refused
            except WaysideDownError:
                self._pump()
                if any(event.kind == CONTROLLER_FAILED for event in self.journal.events):
                    return  # that is the run's result, and no failure of the rig
                time.sleep(0.02)
            else:
                return
        raise RigError("the wayside program does not start")

    def _outputs_late_ms(self, train: Train) -> int:
        return OUTPUTS_LATE_MS if train.number in self._equipment.pairs else 0

    def _start_train(self, cab: Cab, body: Body) -> Callable[[Reception], None]:
        assert isinstance(body, PlantTrain)
        board = body.board
        train, number, now_ms = cab.train, cab.train.number, self.now_ms
        seen: Board = MemoryBoard(board, now_ms)
        if pair := self._equipment.pairs.get(number):
            seen = WiredBoard(pair.io, pair.stimulus, board, now_ms, pair.reset)
        cable = Cable(stream(self._scenario.seed, "serial_noise", train.id))
        port = self._folder / f"train-{number}-{cab.trip}.tty"
        started = RealTimeTrain(body, seen, cable, port, now_ms)
        modem = self._equipment.trains[number].modem if number in self._equipment.trains else None
        table = {"port": str(port), **seen.settings}
        config = self._configs.onboard(cab, self._epoch_s, table, started.radio.address, modem)
        started.child = ModuleProcess(
            f"onboard program of {train.id}", "onboard", [config], self._log
        )
        self._trains[number] = started
        return started.radio.deliver

    def _end_train(self, number: int) -> None:
        """Its program is given time to go, but the other trains cannot wait for that."""
        train = self._trains.pop(number)
        train.child.ask_to_end()
        train.board.park()
        self._stack.callback(train.close)

    def _to_ground(self, reception: Reception) -> None:
        self._ground.deliver(reception)

    def _apply_train_faults(self, number: int, struck: EquipmentFaults) -> None:
        train = self._trains[number]
        train.cable.set_faults(struck.on_the_cable)
        if struck.resets_board:
            train.board.reset()
        if struck.kills:
            train.child.kill()
        if not train.child.is_started and not struck.down:
            train.start()
        train.child.freeze(struck.hung)

    def _apply_wayside_faults(
        self, restarts: list[faults.WaysideRestart], down: bool, hung: bool
    ) -> None:
        for restart in restarts:
            self._wayside.kill()
            if restart.lose_store:
                for file in self._folder.glob(f"{STORE}*"):
                    file.unlink()
        if not down and not self._wayside.is_started:
            self._restart_wayside()
        self._wayside.freeze(hung)
