"""Plays a gravity railway: its vehicles, its wayside and the board between them."""

from bisect import bisect_left
from collections import deque
from collections.abc import Collection

import numpy as np

from firmware_sim.firmware._host_lines import HostLines
from firmware_sim.plant._coaster import Vehicle
from firmware_sim.plant._fleet import TRUTH, Brake
from firmware_sim.plant._lineside.lineside import Scene
from hal._ports import NO_STATION
from hal._serial.lines import AllLines, Lines
from hil._record.trace import GROUND_ROW, NO_LEVEL, BlockBuilder
from hil._rigs.stage import Sink, Stage
from hil._scenario import faults
from hil._scenario.model import Scenario
from onboard._indication import INDICATION, UNKNOWN
from railway._coaster import Coaster
from railway._errors import InputError
from railway._network.route import Route
from railway._network.track import Direction
from railway._units import KMH_PER_MPS, milli
from wayside._coaster import CoasterProgram
from wayside._control_room.order_book import ScheduledOrder

_AT_THE_TERMINUS_M = 0.5


class CoasterRig(Stage):
    """A vehicle has no program. Its stop limit is the end of the block that it was let into."""

    def __init__(self, scenario: Scenario, coaster: Coaster, sink: Sink) -> None:
        super().__init__(scenario, sink)
        self._coaster = coaster
        self._holders = coaster.holders
        self._ends_m = [holder.to_m for holder in self._holders]
        self._board = HostLines(len(self._holders))
        lines = AllLines(0, [Lines(self._board, self._board.lines, self.journal)])
        self._wayside = CoasterProgram(len(self._holders), self._clock, lines)
        self._way = Route(scenario.layout.network, Direction.UP, [0])
        self._coming = deque(sorted(scenario.trains, key=lambda train: train.enter_ms))
        self._vehicles: dict[int, Vehicle] = {}
        self._granted_m: dict[int, float] = {}
        self._leaves_ms: dict[int, int] = {}
        self._arrived: set[int] = set()
        self._builder = BlockBuilder({})
        for _ in range(3):  # the board's handshake, and its first command
            self._wayside.cycle()
            self._board.advance(self._clear(), 1)

    def run_until(self, time_ms: int) -> None:
        """Run the cycles before a time, or until the last vehicle has left."""
        while self.now_ms < time_ms and not self.is_empty:
            self._injector.advance(self.now_ms)
            hangs = self._injector.in_effect(faults.WaysideHang)
            if not hangs:
                self._wayside.cycle()
            self._load_and_unload(may_load=self._wayside.may_load and not hangs)
            self._move()
            self._stamp_events(self.now_ms)
            self._clock.time_ms += self._scenario.cycle_ms
            if self._builder.is_full:
                self.flush()

    def flush(self) -> None:
        """Hand over what has been gathered of the trace."""
        scene = Scene((), dict.fromkeys(self._vehicles, self._way))
        if (block := self._builder.take(scene)).size:
            self._sink(block, scene)

    def on_track(self) -> Collection[int]:
        """The numbers of the vehicles that are there."""
        return self._vehicles

    def schedule(self, order: ScheduledOrder) -> None:
        """There is no radio to carry one."""
        raise InputError("", "order", "a gravity railway takes no orders")

    def close(self) -> None:
        """It holds nothing."""

    def _load_and_unload(self, may_load: bool) -> None:
        now_ms, vehicles = self.now_ms, self._vehicles
        leaving = [
            n
            for n, v in vehicles.items()
            if not v.speed_mps and self._leaves_ms.get(n, np.inf) <= now_ms
        ]
        loads = may_load and self._coming and self._coming[0].enter_ms <= now_ms
        if leaving or loads:
            self.flush()
            for number in leaving:
                del vehicles[number]
                self.evidence.left_ms[number] = now_ms
            if loads:
                train = self._coming.popleft()
                vehicles[train.number] = Vehicle(self._coaster, train.start_mm / 1000)
                if train.table.stay_s is not None:
                    self._leaves_ms[train.number] = now_ms + milli(train.table.stay_s)
            self._builder = BlockBuilder(dict.fromkeys(vehicles, 0))

    def _move(self) -> None:
        scenario, outputs = self._scenario, self._board.outputs
        released = {holder: bool(outputs >> n & 1) for n, holder in enumerate(self._holders)}
        rows = [self._row(number, vehicle, outputs) for number, vehicle in self._vehicles.items()]
        if rows:
            self._builder.add(self.now_ms, *map(b"".join, zip(*rows, strict=True)))
        for number, vehicle in self._vehicles.items():
            stalls = self._injector.in_effect(faults.VehicleStall, number)
            vehicle.rolling = max([self._coaster.car.rolling, *(each.rolling for each in stalls)])
            limit_kmh = scenario.line.limits_kmh.at(milli(vehicle.front_m))
            vehicle.move(scenario.cycle_ms, released, limit_kmh / KMH_PER_MPS)
        self._board.advance(self._clear(), scenario.cycle_ms)

    def _row(self, number: int, vehicle: Vehicle, outputs: int) -> tuple[bytes, bytes, bytes]:
        """The three parts of a vehicle's row in the trace."""
        ends_m, train = self._ends_m, self._scenario.trains[number]
        block = min(bisect_left(ends_m, vehicle.front_m), len(ends_m) - 1)
        granted_m = self._granted_m.get(number, ends_m[0])
        if granted_m == ends_m[block] and outputs >> block & 1 and block + 1 < len(ends_m):
            granted_m = self._granted_m[number] = ends_m[block + 1]
        is_there = not vehicle.speed_mps and vehicle.front_m > ends_m[-1] - _AT_THE_TERMINUS_M
        if is_there and number not in self._arrived:
            self._arrived.add(number)
            self._leaves_ms[number] = self.now_ms + milli(train.table.dwell_s)
        brake = Brake.SERVICE if vehicle.is_braked else Brake.NONE
        truth = np.array([(vehicle.front_m, vehicle.speed_mps, 0, 0, 0, 0, brake, 0, 0)], TRUTH)
        shown = INDICATION.pack(*[UNKNOWN] * 5, number in self._arrived, *[0] * 5)
        ground = GROUND_ROW.pack(milli(granted_m), NO_STATION, NO_LEVEL, NO_LEVEL)
        return truth.tobytes(), shown, ground

    def _clear(self) -> int:
        """The track circuits."""
        clear = (1 << len(self._ends_m)) - 1
        for number, vehicle in self._vehicles.items():
            rear_m = vehicle.front_m - self._scenario.trains[number].stock.length_m
            first, last = (bisect_left(self._ends_m, m) for m in (rear_m, vehicle.front_m))
            clear &= ~((2 << last) - (1 << first))
        return clear
