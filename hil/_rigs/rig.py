"""What every rig has: the plant, the radio network, the control room, the faults and the trace."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from firmware_sim._plant import Body, GravityPlant, Plant, TrackState, tail_m
from hal._external import CONTROLLER_FAILED
from hal._journal import Event, Journal
from hal._ports import THE_TRACK, Reception, VirtualClock
from hil._recording import Block, BlockBuilder, TapePart
from hil._rigs.control_room import ControlRoom
from hil._rigs.evidence import Evidence, Tails
from hil._rigs.faults import Injector, condition_under
from hil._rigs.ground_columns import GroundColumns
from hil._rigs.radio_network import RadioNetwork
from hil._rigs.radio_tap import RadioTap
from hil._rigs.random_streams import stream
from hil._rigs.start_configs import Cab
from hil._rigs.trackside import Trackside
from hil._scenario import Scenario, Train, faults
from railway._timetable import begun
from railway._track import Route
from railway._units import milli
from wayside._orders import Order

#: Takes a block of the trace, and the truth about the track throughout it.
Sink = Callable[[Block, TrackState], None]


class EquipmentFaults(NamedTuple):
    """The faults of one train's equipment. A reset and a kill happen once, in this very cycle."""

    on_the_cable: list[faults.SerialFault]
    resets_board: bool
    kills: bool
    down: bool
    hung: bool


class Rig(ABC):
    """Plays a scenario a cycle at a time, and hands the trace to `sink` in blocks.

    A subclass runs the programs.
    """

    def __init__(self, scenario: Scenario, sink: Sink) -> None:
        self._scenario = scenario
        self._sink = sink
        self._clock = VirtualClock()
        self._injector = Injector(scenario.faults)
        self.journal = Journal()
        #: The journal's events, each with its time.
        self.events: list[tuple[int, Event]] = []
        self.evidence = Evidence()
        self.view = GroundColumns()
        self.control_room = ControlRoom(scenario, self, self.journal, self.evidence)
        layout, gravity = scenario.layout, scenario.gravity
        self._plant = (
            GravityPlant(layout, gravity, self.flush)
            if gravity
            else Plant(layout, self.flush, scenario.adhesion)
        )
        lineside = self._plant.lineside
        self._network = RadioNetwork(scenario, self._clock, self.view, self._to_ground)
        self._tap = RadioTap(scenario, self._clock, self.view, self.evidence, lineside.reach)
        self._trackside = Trackside(scenario, self._clock, self._plant)
        self._cabs: dict[int, Cab] = {}
        self._builder = BlockBuilder({})
        self._has_failed = False

    @property
    def now_ms(self) -> int:
        """The plant's time, at the start of the next cycle."""
        return self._clock.time_ms

    @property
    def is_over(self) -> bool:
        """Whether the last train has left, or a user's controller has failed."""
        return self._has_failed or self._is_empty()

    def run_until(self, time_ms: int) -> None:
        """Run the cycles before a time, or until the last train has left."""
        clock = self._clock
        while clock.time_ms < time_ms and not self.is_over:
            now_ms = clock.time_ms
            if self._injector.advance(now_ms):
                self._apply_faults()
            self._before_orders()
            self.control_room.work(now_ms)
            self._network.deliver_late(now_ms)
            self._stamp_events(now_ms)
            if not self._is_empty():
                for number, tails in self.evidence.tails.items():
                    if body := self._plant.trains.get(number):
                        tails.add(now_ms, tail_m(body))
                self._cycle(now_ms)
                self._stamp_events(now_ms)
                clock.time_ms = now_ms + self._scenario.cycle_ms
                if self._builder.is_full:
                    self.flush()

    def flush(self) -> None:
        """Hand over what has been gathered of the trace."""
        track_state = self._plant.lineside.track_state
        block = self._builder.take(track_state)
        if block.size:
            self._sink(block, track_state)

    def on_track(self) -> dict[int, Body]:
        """The trains that are there, by number."""
        return self._plant.trains

    def closures(self) -> list[tuple[int, int, int]]:
        """Each time that a crossing has warned: its number, from when, and until when."""
        return self._plant.lineside.closures(self.now_ms)

    def cab(self, number: int) -> Cab:
        """The one that leads a train now."""
        return self._cabs[number]

    def way(self, number: int) -> Route:
        """The way that a train has really come, and on as the points lie."""
        return self._plant.lineside.track_state.ways[number]

    def put_on(self, cabs: list[Cab]) -> None:
        """Put trains on the track where they start, and start their programs."""
        self._start([(self._calibrated(cab), cab.train.start_mm / 1000, cab.start) for cab in cabs])
        for cab in cabs:
            if cab.entry_mm_s and cab.train.entry_limit_mm:
                self._tap.take_entry(cab.train.number, cab.train.entry_limit_mm)

    def change_ends(self, cab: Cab) -> None:
        """Shut one cab of a train down, and start the other."""
        number = cab.train.number
        plant, way = self._plant.trains[number], self.way(number)
        rear_m = plant.front_m - plant.length_m
        under = way.turned(milli(rear_m), milli(plant.front_m))
        self.take_off(number)
        self._start([(cab, way.network.mirror_mm / 1000 - rear_m, under)])

    def take_off(self, number: int) -> None:
        """Take a train off the track."""
        self.flush()
        self._end_train(number)
        del self._cabs[number]
        self._tap.leave(number)
        self._network.leave(number)
        self._trackside.leave(number)
        self._plant.take_off(number)
        self.view.forget(number)
        self._regroup()

    @abstractmethod
    def take_tapes(self) -> Iterator[TapePart]:
        """What the programs have taped since the last call."""

    @abstractmethod
    def close(self) -> None:
        """End the programs, and let go of all that is held."""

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
    def _start_train(self, cab: Cab, body: Body) -> Callable[[Reception], None]:
        """Start a train's program. Returns what hands it a packet that has arrived by radio."""

    @abstractmethod
    def _end_train(self, number: int) -> None:
        """End a train's program."""

    @abstractmethod
    def _to_ground(self, reception: Reception) -> None:
        """Hand the wayside a packet that has arrived by radio."""

    @abstractmethod
    def _apply_train_faults(self, number: int, struck: EquipmentFaults) -> None:
        """Bring the faults of a train's cable, board and program up to date."""

    @abstractmethod
    def _apply_wayside_faults(
        self, restarts: list[faults.WaysideRestart], down: bool, hung: bool
    ) -> None:
        """The same for the wayside. `restarts` have just begun."""

    def _before_orders(self) -> None:
        """The start of a cycle, before the control room acts."""
        return

    def _is_empty(self) -> bool:
        return len(self.evidence.left_ms) == len(self._scenario.trains)

    def _stamp_events(self, now_ms: int) -> None:
        if events := self.journal.events:
            self.events += [(now_ms, event) for event in events]
            self._has_failed |= any(event.kind == CONTROLLER_FAILED for event in events)
            events.clear()

    def _calibrated(self, cab: Cab) -> Cab:
        """A train that enters at speed has passed balises on its way, and so knows its wheel."""
        wheel_mm = condition_under(
            self._injector.in_effect(faults.Fault, cab.train.number)
        ).wheel_mm
        is_worn = cab.entry_mm_s and wheel_mm
        return (
            cab._replace(wheel_scale=(wheel_mm or 0) / cab.train.stock.wheel_mm) if is_worn else cab
        )

    def _outputs_late_ms(self, train: Train) -> int:
        """How long the plant has to wait for the outputs of a train's board."""
        return 0

    def _from_train(self, train: int, station: int, data: bytes) -> None:
        self._tap.from_train(train, data)
        self._network.from_train(train, station, data)

    def _from_ground(self, station: int, data: bytes) -> None:
        self._tap.from_ground(data)
        if station == THE_TRACK:
            self._trackside.send(data)
        else:
            self._network.from_ground(station, data)

    def _start(self, placed: list[tuple[Cab, float, Route]]) -> None:
        """Each cab comes with the true distance of its front, and the track under its train."""
        self.flush()
        for cab, front_m, under in placed:
            train, rng = cab.train, stream(self._scenario.seed, "plant", *cab.source)
            late_ms = self._outputs_late_ms(train)
            self._plant.put_on(train.number, train.stock, front_m, under, rng, late_ms)
            self._cabs[train.number] = cab
            self.evidence.trips[train.number] = begun(train.trips[cab.trip], under, milli(front_m))
        self._regroup()
        for cab, _, _ in placed:
            number, body = cab.train.number, self._plant.trains[cab.train.number]
            self._tap.join(cab)
            deliver = self._start_train(cab, body)
            self._network.join(
                number, partial(self._plant.lineside.place, number), deliver, self._injector
            )
            self._trackside.join(number, deliver)
            self._apply_faults_to(number)

    def _apply_faults(self) -> None:
        injector = self._injector
        self._trackside.apply_faults(injector)
        self._network.apply_faults(injector)
        for number in self._plant.trains:
            self._apply_faults_to(number)
        restarts = injector.begun(faults.WaysideRestart)
        for restart in restarts:
            lost = "its store is lost: it grants nothing until the line is confirmed"
            self.journal.note("wayside_restart", None, lost if restart.lose_store else "store kept")
        down, hung = (
            injector.in_effect(kind) for kind in (faults.WaysideRestart, faults.WaysideHang)
        )
        self._apply_wayside_faults(restarts, bool(down), bool(hung))

    def _apply_faults_to(self, number: int) -> None:
        injector = self._injector
        in_effect, is_new = injector.in_effect, injector.changed_ms == self.now_ms
        self._plant.trains[number].set_condition(condition_under(in_effect(faults.Fault, number)))
        for parting in in_effect(faults.TrainParts, number)[:1]:
            self._plant.part(number, parting.rear_m)
            self.evidence.tails.setdefault(number, Tails())
        struck = EquipmentFaults(
            on_the_cable=in_effect(faults.SerialFault, number),
            resets_board=is_new and bool(injector.begun(faults.BoardReset, number)),
            kills=is_new and bool(injector.begun(faults.OnboardRestart, number)),
            down=bool(in_effect(faults.OnboardRestart, number)),
            hung=bool(in_effect(faults.OnboardHang, number)),
        )
        self._apply_train_faults(number, struck)

    def _regroup(self) -> None:
        self.view.arrange(self._plant.trains)
        self._builder = BlockBuilder({n: self._cabs[n].trip for n in self._plant.trains})
