"""What every rig has: the plant, the air, the control room, the faults and the trace."""

from abc import abstractmethod
from collections.abc import Callable
from itertools import groupby
from random import Random
from typing import NamedTuple

from firmware_sim.firmware._host_port import HostBoard
from firmware_sim.plant._fleet import Fleet
from firmware_sim.plant._train import PlantTrain
from hal._ports import THE_TRACK, Reception
from hil._record.trace import BlockBuilder
from hil._rigs.air import Air
from hil._rigs.briefing import Cab
from hil._rigs.chance import stream
from hil._rigs.control_room import ControlRoom
from hil._rigs.faults.injector import condition_under
from hil._rigs.ground_view import GroundView
from hil._rigs.radio_tap import RadioTap
from hil._rigs.stage import Sink, Stage
from hil._rigs.trackside import Trackside
from hil._scenario import faults
from hil._scenario.model import Scenario, Train
from railway._network.route import Route
from railway._stock import ROLLBACK_MM
from railway._units import milli
from wayside._control_room.order_book import ScheduledOrder
from wayside._control_room.orders import Order

#: A board's clock and its counts start this near to wrapping: ten minutes, and some kilometres.
_BEFORE_WRAP = (600_000_000, 500_000)


def _near_wrap(chance: Random, most: int) -> int:
    return 2**32 - 1 - int(chance.random() * most)


class Trouble(NamedTuple):
    """The faults of one train's equipment. A reset and a kill happen once, in this very cycle."""

    on_the_cable: list[faults.SerialFault]
    resets_board: bool
    kills: bool
    down: bool
    hung: bool


class Rig(Stage):
    """Plays a railway whose trains have programs. A subclass runs those."""

    def __init__(self, scenario: Scenario, sink: Sink) -> None:
        super().__init__(scenario, sink)
        self.view = GroundView()
        self.control_room = ControlRoom(scenario, self, self.journal, self.evidence)
        self.evidence.left_ms = self.control_room.left_ms
        self.longest_gaps_ms = self.view.longest_gaps_ms
        self._air = Air(scenario, self._clock, self.view, self._to_ground)
        self._tap = RadioTap(scenario, self._clock, self.view, self.evidence)
        self._trackside = Trackside(scenario, self._clock, self.flush)
        self._cabs: dict[int, Cab] = {}
        self._plants: dict[int, PlantTrain] = {}
        self._fleet = Fleet([])
        self._builder = BlockBuilder({})

    def schedule(self, order: ScheduledOrder) -> None:
        """Add an order to the timeline."""
        self.control_room.schedule(order)

    def orders_never_given(self) -> list[ScheduledOrder]:
        """Those of the timeline that are still to come."""
        return self.control_room.never_given()

    def run_until(self, time_ms: int) -> None:
        """Run the cycles before a time, or until the last train has left."""
        clock = self._clock
        while clock.time_ms < time_ms and not self.is_over:
            now_ms = clock.time_ms
            if self._injector.advance(now_ms):
                self._apply_faults()
            self.control_room.work(now_ms)
            self._air.deliver_late(now_ms)
            self._stamp_events(now_ms)
            if not self.is_empty:
                self._cycle(now_ms)
                self._stamp_events(now_ms)
                clock.time_ms = now_ms + self._scenario.cycle_ms
                if self._builder.is_full:
                    self.flush()

    def flush(self) -> None:
        """Hand over what has been gathered of the trace."""
        scene = self._trackside.plant.scene
        block = self._builder.take(scene)
        if block.size:
            self._sink(block, scene)

    def on_track(self) -> dict[int, PlantTrain]:
        """The trains that are there, by number."""
        return self._plants

    def closures(self) -> list[tuple[int, int, int]]:
        """Each time that a crossing has warned: its number, from when, and until when."""
        return self._trackside.plant.closures(self.now_ms)

    def cab(self, number: int) -> Cab:
        """The one that leads a train now."""
        return self._cabs[number]

    def tracks_under(self, number: int, doubt_mm: int) -> tuple[str, ...]:
        """Those that a train may stand on or roll back onto, its rear's first."""
        plant, way = self._plants[number], self._trackside.plant.scene.ways[number]
        front_mm = milli(plant.front_m)
        rear_mm = front_mm - milli(plant.length_m) - ROLLBACK_MM
        stretches = way.stretches(rear_mm - doubt_mm, front_mm + doubt_mm)
        return tuple(str(track) for track, _ in groupby(track for track, _, _ in stretches))

    def put_on(self, cabs: list[Cab]) -> None:
        """Put trains on the track where they start, and start their programs."""
        network, placed = self._scenario.layout.network, []
        for cab in cabs:
            train = cab.train
            span_mm = (train.start_mm - milli(train.stock.length_m), train.start_mm)
            under = Route.under(network, train.trips[0].direction, [train.track], span_mm)
            assert under
            placed.append((cab, train.start_mm / 1000, under.segments))
        self._start(placed)

    def change_ends(self, cab: Cab) -> None:
        """Shut one cab of a train down, and start the other."""
        number = cab.train.number
        plant, way = self._plants[number], self._trackside.plant.scene.ways[number]
        rear_m = plant.front_m - plant.length_m
        under = way.between(milli(rear_m), milli(plant.front_m))[::-1]
        self.take_off(number)
        self._start([(cab, self._scenario.line.length_mm / 1000 - rear_m, under)])

    def take_off(self, number: int) -> None:
        """Take a train off the track."""
        self.flush()
        self._end_train(number)
        del self._plants[number], self._cabs[number]
        self._tap.leave(number)
        self._air.leave(number)
        self._trackside.leave(number)
        self.view.forget(number)
        self._regroup()

    @abstractmethod
    def claim_mm(self, number: int) -> tuple[int, int] | None:
        """The interval that a train's program shows, if it shows one."""

    @abstractmethod
    def tell_wayside(self, order: Order) -> str | None:
        """Give the wayside an order. Returns why it is refused, if it is."""

    @abstractmethod
    def _cycle(self, now_ms: int) -> None:
        """Run one cycle, and add it to the trace."""

    @abstractmethod
    def _start_train(self, cab: Cab, board: HostBoard) -> Callable[[Reception], None]:
        """Start a train's program. Returns what hands it a packet from the air."""

    @abstractmethod
    def _end_train(self, number: int) -> None:
        """End a train's program."""

    @abstractmethod
    def _to_ground(self, reception: Reception) -> None:
        """Hand the wayside a packet from the air."""

    @abstractmethod
    def _trouble_train(self, number: int, trouble: Trouble) -> None:
        """Bring the faults of a train's cable, board and program up to date."""

    @abstractmethod
    def _trouble_wayside(
        self, restarts: list[faults.WaysideRestart], down: bool, hung: bool
    ) -> None:
        """The same for the wayside. `restarts` have just begun."""

    def _outputs_late_ms(self, train: Train) -> int:
        """How long the plant has to wait for the outputs of a train's board."""
        return 0

    def _from_train(self, train: int, station: int, data: bytes) -> None:
        self._tap.from_train(train, data)
        self._air.from_train(train, station, data)

    def _from_ground(self, station: int, data: bytes) -> None:
        self._tap.from_ground(data)
        if station == THE_TRACK:
            self._trackside.send(data)
        else:
            self._air.from_ground(station, data)

    def _start(self, placed: list[tuple[Cab, float, tuple[int, ...]]]) -> None:
        """Each cab comes with the true distance of its front, and the segments under its train."""
        scenario, boards = self._scenario, {}
        self.flush()
        for cab, front_m, under in placed:
            train, chance = cab.train, stream(scenario.seed, "plant", *cab.source)
            board = boards[train.number] = HostBoard(*(_near_wrap(chance, n) for n in _BEFORE_WRAP))
            path = scenario.layout.path(train.trips[cab.trip].direction)
            plant = PlantTrain(
                train.stock, path, front_m, board, chance, self._outputs_late_ms(train)
            )
            self._plants[train.number], self._cabs[train.number] = plant, cab
            self._trackside.plant.put_on(train.number, plant, under)
        self._regroup()
        for number, board in boards.items():
            self._tap.join(self._cabs[number])
            deliver = self._start_train(self._cabs[number], board)
            self._air.join(number, self._plants[number], deliver, self._injector)
            self._trackside.join(number, deliver)
            self._apply_faults_to(number)

    def _apply_faults(self) -> None:
        injector = self._injector
        self._trackside.apply_faults(injector)
        self._air.apply_faults(injector)
        for number in self._plants:
            self._apply_faults_to(number)
        restarts = injector.begun(faults.WaysideRestart)
        for restart in restarts:
            lost = "its store is lost: it grants nothing until the line is confirmed"
            self.journal.note("wayside_restart", None, lost if restart.lose_store else "store kept")
        down, hung = (
            injector.in_effect(kind) for kind in (faults.WaysideRestart, faults.WaysideHang)
        )
        self._trouble_wayside(restarts, bool(down), bool(hung))

    def _apply_faults_to(self, number: int) -> None:
        injector = self._injector
        in_effect, is_new = injector.in_effect, injector.changed_ms == self.now_ms
        self._plants[number].set_condition(condition_under(in_effect(faults.Fault, number)))
        trouble = Trouble(
            on_the_cable=in_effect(faults.SerialFault, number),
            resets_board=is_new and bool(injector.begun(faults.BoardReset, number)),
            kills=is_new and bool(injector.begun(faults.OnboardRestart, number)),
            down=bool(in_effect(faults.OnboardRestart, number)),
            hung=bool(in_effect(faults.OnboardHang, number)),
        )
        self._trouble_train(number, trouble)

    def _regroup(self) -> None:
        self._plants = dict(sorted(self._plants.items()))
        self.view.arrange(self._plants)
        self._fleet = Fleet(list(self._plants.values()))
        self._builder = BlockBuilder({n: self._cabs[n].trip for n in self._plants})
