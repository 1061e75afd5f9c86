"""The loopback rig: both programs, the boards and the railway in one process, in virtual time."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from firmware_sim.firmware._host_port import HostBoard
from firmware_sim.plant._fleet import Fleet
from firmware_sim.plant._train import PlantTrain
from hal._loopback import LoopbackRadio, VirtualClock
from hal._radio.messages import StopLimit, decode
from hil._record.trace import GROUND, NO_STATION, Block, BlockBuilder
from hil._rigs.briefing import entry_of, onboard_config
from hil._rigs.chance import stream
from hil._rigs.injector import Injector, condition_under
from hil._scenario.faults import RadioLoss
from hil._scenario.model import Scenario
from onboard._config import OnboardConfig
from onboard._controller import Onboard
from onboard._indication import UNKNOWN
from onboard._program import OnboardProgram
from wayside._controller import Wayside
from wayside._program import WaysideProgram

_BLOCK_ROWS = 16_384


@dataclass
class _Running:
    plant: PlantTrain
    program: OnboardProgram
    radio: LoopbackRadio
    column: int = 0
    off_air: bool = False


class LoopbackRig:
    """Runs a scenario cycle by cycle, and hands the trace to `sink` in blocks."""

    def __init__(self, scenario: Scenario, sink: Callable[[Block], None]) -> None:
        self._scenario = scenario
        self._sink = sink
        self._clock = VirtualClock()
        self._injector = Injector(scenario.faults)
        self._ground_radio = LoopbackRadio(self._to_train)
        self._wayside = WaysideProgram(Wayside(scenario.margin_mm), self._ground_radio)
        self._coming = deque(sorted(scenario.trains, key=lambda train: train.enter_ms))
        self._waiting: list[OnboardConfig] = []
        self._running: dict[int, _Running] = {}
        self._fleet = Fleet([])
        self._builder = BlockBuilder([])
        self._ground = np.zeros(0, GROUND)
        #: When each train that has left did so.
        self.left_ms: dict[int, int] = {}

    @property
    def now_ms(self) -> int:
        """The time of the next cycle."""
        return self._clock.time_ms

    @property
    def is_empty(self) -> bool:
        """Whether the last train has left."""
        return len(self.left_ms) == len(self._scenario.trains)

    def run_until(self, time_ms: int) -> None:
        """Run the cycles before a time, or until the last train has left."""
        while self._clock.time_ms < time_ms and not self.is_empty:
            self._cycle(self._clock.time_ms)
            self._clock.time_ms += self._scenario.cycle_ms

    def flush(self) -> None:
        """Hand over what has been gathered of the trace."""
        block = self._builder.take()
        if block.size:
            self._sink(block)

    def _cycle(self, now_ms: int) -> None:
        if self._injector.advance(now_ms):
            for number in self._running:
                self._apply_faults(number)
        self._admit(now_ms)

        builder = self._builder
        finished = []
        for number, running in self._running.items():
            program = running.program
            program.cycle()
            builder.shown.append(program.controller.indication())
            if program.controller.driver.finished:
                finished.append(number)
        self._wayside.cycle()
        builder.times_ms.append(now_ms)
        builder.ground.append(self._ground.tobytes())
        builder.truth.append(self._fleet.step(self._scenario.cycle_ms))

        if finished:
            self._take_off(finished, now_ms)
        elif max(len(builder.shown), len(builder.times_ms)) >= _BLOCK_ROWS:
            self.flush()

    def _admit(self, now_ms: int) -> None:
        while self._coming and self._coming[0].enter_ms <= now_ms:
            self._waiting.append(onboard_config(self._scenario, self._coming.popleft()))
        admitted = [c for c in self._waiting if self._wayside.controller.admit(entry_of(c))]
        for config in admitted:
            self._waiting.remove(config)
            self._put_on(config)
        if admitted:
            self._regroup()

    def _put_on(self, config: OnboardConfig) -> None:
        train = self._scenario.trains[config.train]
        chance = stream(self._scenario.seed, "plant", train.id)
        board = HostBoard(clock_us=int(chance.random() * 2**32))
        plant = PlantTrain(train.stock, config.path, train.start_mm / 1000, board, chance)
        radio = LoopbackRadio(lambda data: self._to_ground(train.number, data))
        program = OnboardProgram(Onboard(config), self._clock, board, radio)
        self._running[train.number] = _Running(plant, program, radio, column=-1)
        self._apply_faults(train.number)

    def _take_off(self, numbers: list[int], now_ms: int) -> None:
        """The wayside frees a train's track only once the train is gone from it."""
        for number in numbers:
            del self._running[number]
            self.left_ms[number] = now_ms
            self._wayside.controller.remove(number)
        self._regroup()

    def _regroup(self) -> None:
        self.flush()
        self._running = dict(sorted(self._running.items()))
        ground = np.array([(UNKNOWN, NO_STATION)] * len(self._running), GROUND)
        for column, running in enumerate(self._running.values()):
            if running.column >= 0:
                ground[column] = self._ground[running.column]
            running.column = column
        self._ground = ground
        self._fleet = Fleet([running.plant for running in self._running.values()])
        self._builder = BlockBuilder(list(self._running))

    def _apply_faults(self, number: int) -> None:
        in_effect = self._injector.faults_of(number)
        running = self._running[number]
        running.plant.set_condition(condition_under(in_effect))
        running.off_air = any(isinstance(fault, RadioLoss) for fault in in_effect)

    def _to_ground(self, number: int, data: bytes) -> None:
        running = self._running[number]
        nearest = round(1000 * running.plant.front_m / self._scenario.radio.spacing_mm)
        self._ground["base_station"][running.column] = NO_STATION if running.off_air else nearest
        if not running.off_air:
            self._ground_radio.deliver(data)

    def _to_train(self, data: bytes) -> None:
        message = decode(data)
        assert isinstance(message, StopLimit)
        running = self._running[message.train]
        self._ground["granted_mm"][running.column] = self._scenario.path.distance(message.limit)
        if not running.off_air:
            running.radio.deliver(data)
