"""The loopback rig: both programs, the boards and the railway in one process, in virtual time."""

from collections.abc import Callable
from functools import partial

from firmware_sim.firmware._host_port import HostBoard
from firmware_sim.plant._fleet import Fleet
from firmware_sim.plant._train import PlantTrain
from hal._events import Event, Journal
from hal._loopback import LoopbackGroundRadio, LoopbackRadio, VirtualClock
from hil._record.trace import Block, BlockBuilder
from hil._rigs.air import Air
from hil._rigs.briefing import entropy, onboard_config
from hil._rigs.chance import stream
from hil._rigs.control_room import ControlRoom
from hil._rigs.ground_view import GroundView
from hil._rigs.injector import Injector, condition_under
from hil._rigs.loopback_wayside import LoopbackWayside
from hil._scenario import faults
from hil._scenario.model import Scenario, Train
from onboard._controller import Onboard
from onboard._program import OnboardProgram
from wayside._orders import Order

_BLOCK_ROWS = 16_384


class LoopbackRig:
    """Runs a scenario cycle by cycle, and hands the trace to `sink` in blocks."""

    def __init__(self, scenario: Scenario, sink: Callable[[Block], None]) -> None:
        self._scenario = scenario
        self._sink = sink
        self._clock = VirtualClock()
        self._injector = Injector(scenario.faults)
        self.journal = Journal()
        #: The journal's events, each with its time.
        self.events: list[tuple[int, Event]] = []
        self.view = GroundView()
        self.control_room = ControlRoom(scenario, self, self.journal)

        self._air = air = Air(scenario, self._clock, self.view, lambda heard: radio.deliver(heard))
        stations = air.stations
        radio = LoopbackGroundRadio(air.from_ground, stations.open_slots, lambda: stations.failed)
        self._wayside = LoopbackWayside(scenario, self._clock, radio, self.journal)
        self._plants: dict[int, PlantTrain] = {}
        self._programs: dict[int, OnboardProgram] = {}
        self._fleet = Fleet([])
        self._builder = BlockBuilder([])

    @property
    def now_ms(self) -> int:
        """The time of the next cycle."""
        return self._clock.time_ms

    @property
    def is_empty(self) -> bool:
        """Whether the last train has left."""
        return len(self.control_room.left_ms) == len(self._scenario.trains)

    def run_until(self, time_ms: int) -> None:
        """Run the cycles before a time, or until the last train has left."""
        clock = self._clock
        while clock.time_ms < time_ms and not self.is_empty:
            self._prepare(clock.time_ms)
            if not self.is_empty:
                self._cycle(clock.time_ms)
                clock.time_ms += self._scenario.cycle_ms

    def flush(self) -> None:
        """Hand over what has been gathered of the trace."""
        block = self._builder.take()
        if block.size:
            self._sink(block)

    def close(self) -> None:
        """Let go of what the rig holds."""
        self._wayside.close()

    def tell_wayside(self, order: Order) -> str | None:
        """Give the wayside an order."""
        return self._wayside.order(order)

    def on_track(self) -> dict[int, PlantTrain]:
        """The trains that are there, by number."""
        return self._plants

    def put_on(self, trains: list[Train]) -> None:
        """Put trains on the track, and start their programs."""
        scenario, radios = self._scenario, {}
        for train in trains:
            number = train.number
            chance = stream(scenario.seed, "plant", train.id)
            board = HostBoard(clock_us=int(chance.random() * 2**32))
            plant = PlantTrain(train.stock, scenario.path, train.start_mm / 1000, board, chance)
            plant.set_condition(condition_under(self._injector.in_effect(faults.Fault, number)))
            radios[number] = LoopbackRadio(partial(self._air.from_train, number))
            fresh = entropy(scenario, "train", train.id)
            controller = Onboard(onboard_config(scenario, train), fresh, self.journal)
            self._plants[number] = plant
            self._programs[number] = OnboardProgram(controller, self._clock, board, radios[number])
        self._regroup()
        for number, radio in radios.items():
            self._air.join(number, self._plants[number], radio.deliver, self._injector)

    def take_off(self, number: int) -> None:
        """Take a train off the track."""
        del self._plants[number], self._programs[number]
        self._air.leave(number)
        self._regroup()

    def _prepare(self, now_ms: int) -> None:
        if self._injector.advance(now_ms):
            self._apply_faults()
        self.control_room.work(now_ms)
        self._air.deliver_late(now_ms)
        self._stamp_events(now_ms)

    def _cycle(self, now_ms: int) -> None:
        builder = self._builder
        for number, program in self._programs.items():
            program.cycle()
            builder.shown.append(program.controller.indication())
            if program.controller.driver.finished:
                self.control_room.finished.add(number)
        for number, limit_mm in self._wayside.cycle().items():
            self.view.set_granted(now_ms, number, limit_mm)
        self._stamp_events(now_ms)
        builder.times_ms.append(now_ms)
        builder.ground.append(bytes(self.view.rows))
        builder.truth.append(self._fleet.step(self._scenario.cycle_ms))
        if max(len(builder.shown), len(builder.times_ms)) >= _BLOCK_ROWS:
            self.flush()

    def _stamp_events(self, now_ms: int) -> None:
        if self.journal.events:
            self.events += [(now_ms, event) for event in self.journal.events]
            self.journal.events.clear()

    def _regroup(self) -> None:
        self.flush()
        self._programs = dict(sorted(self._programs.items()))
        self.view.arrange(self._programs)
        self._fleet = Fleet([self._plants[number] for number in self._programs])
        self._builder = BlockBuilder(list(self._programs))

    def _apply_faults(self) -> None:
        injector = self._injector
        for number, plant in self._plants.items():
            plant.set_condition(condition_under(injector.in_effect(faults.Fault, number)))
        self._air.apply_faults(injector)
        for restart in injector.begun(faults.WaysideRestart):
            self._wayside.kill(restart.lose_store)
            lost = "its store is lost: it grants nothing until the line is confirmed"
            self.journal.note("wayside_restart", None, lost if restart.lose_store else "store kept")
        if not injector.in_effect(faults.WaysideRestart):
            self._wayside.start()
