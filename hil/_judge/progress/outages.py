"""What the faults and the stop orders of a run can hold up, and no more than that."""

import math
from collections import deque
from collections.abc import Iterable, Iterator

from firmware_sim.plant._channel import HOP_CHANNELS
from hal._serial.board_link import BOARD_TIMEOUT_MS
from hil._rigs.evidence import Evidence
from hil._scenario import faults
from hil._scenario.model import Scenario, ScheduledFault
from railway._network.track import Stretch
from railway._network.wiring import Wiring
from railway._units import milli
from wayside._control_room.orders import StopArea, StopTrain

#: A fault's effect outlasts it by this and the radio's timeout: links and trains start again.
_RECOVERY_MS = 30_000
#: A train gets going if its radio holds for this long beyond its brake's delays.
_STARTING_S = 5.0
#: A status and the command that answers it.
_BYTES_A_CYCLE = 70
#: Of packets, that are overtaken by the next and so rejected.
_OVERTAKEN = 1 / 3
#: A wheel that slides by more than this blinds the odometry.
_MOST_SLIDE = 0.5

_STOP_THE_TRAIN = (
    *(faults.RadioLoss, faults.SerialCut, faults.BoardReset),
    *(faults.OnboardHang, faults.OnboardRestart, faults.BrakeWeak),
)


class Outages:
    """Its answers are for the time of the last `advance`."""

    def __init__(self, scenario: Scenario, evidence: Evidence) -> None:
        self._scenario = scenario
        self._evidence = evidence
        self._has_lines = bool(Wiring(scenario.layout).lines)
        self._recovery_ms = _RECOVERY_MS + scenario.radio.timeout_ms
        self._coming = deque(sorted(scenario.faults, key=lambda entry: entry.from_ms))
        self._felt: list[ScheduledFault] = []
        self._store_lost_ms = -1
        self._blinded: set[int] = set()
        #: The wayside can grant and admit nothing.
        self.is_wayside_out = False
        #: The last time at which the wayside, or its equipment by the line, was out of order.
        self.healed_ms = 0
        #: The trains that are ordered to stop.
        self.stopped: set[int] = set()
        #: Where no train may pass, on some track or on all.
        self.closed: list[Stretch] = []
        #: A track circuit has failed, so the wayside may not see a train's rear move on.
        self.holds_rears = False
        #: The trains whose wheels, board or program have had a fault, which widens their doubt.
        self.unsettled: set[int] = set()

    def advance(self, now_ms: int) -> None:
        """Move on to a time."""
        while self._coming and self._coming[0].from_ms <= now_ms:
            self._begin(self._coming.popleft())
        since_ms = now_ms - self._recovery_ms
        self._felt = [each for each in self._felt if each.to_ms is None or each.to_ms > since_ms]
        felt = [entry.fault for entry in self._felt]
        self.is_wayside_out = self._confirmed_ms() > since_ms or any(
            isinstance(fault, faults.WaysideHang | faults.WaysideRestart)
            or (isinstance(fault, faults.WaysideSerialCut) and self._has_lines)
            for fault in felt
        )
        orders = [each.order for each in self._evidence.imposed if each.is_on(now_ms)]
        self.stopped = {order.train for order in orders if isinstance(order, StopTrain)}
        self.closed = [order.stretch for order in orders if isinstance(order, StopArea)]
        self.closed += [*self._failed_equipment(felt), *self._out_of_radio(felt)]
        if self.is_wayside_out or any(isinstance(fault, faults.CrossingFault) for fault in felt):
            self.healed_ms = now_ms
        self.holds_rears = any(isinstance(fault, faults.CircuitFailed) for fault in felt)

    def usable(self, train: int) -> float:
        """The share of its time in which a train can run, from 0 to 1."""
        if self.is_wayside_out or train in self.stopped or train in self._blinded:
            return 0.0
        own = [entry.fault for entry in self._felt if train in entry.trains]
        if any(isinstance(fault, _STOP_THE_TRAIN) for fault in own):
            return 0.0
        return self._radio_share(train, own) * self._cable_share(own)

    def _confirmed_ms(self) -> float:
        """When the control room confirmed the line, after the store was last lost."""
        if self._store_lost_ms < 0:
            return -math.inf
        return next(
            (ms for ms in self._evidence.confirmed_ms if ms >= self._store_lost_ms), math.inf
        )

    def _begin(self, entry: ScheduledFault) -> None:
        fault = entry.fault
        if isinstance(fault, faults.WaysideRestart) and fault.lose_store:
            self._store_lost_ms = entry.from_ms
        if isinstance(fault, faults.WheelSlide) and fault.fraction > _MOST_SLIDE:
            self._blinded |= entry.trains
        if isinstance(fault, faults.SensorDead):
            for other in self._felt:
                if (
                    isinstance(other.fault, faults.SensorDead)
                    and other.fault.sensor != fault.sensor
                ):
                    self._blinded |= entry.trains & other.trains
        if isinstance(fault, faults.TrainFault) and not isinstance(fault, faults.RadioFault):
            self.unsettled |= entry.trains
        self._felt.append(entry)

    def _radio_share(self, train: int, own: list[faults.Fault]) -> float:
        """A train brakes when as many exchanges in a row fail as fit into the timeout."""
        scenario, radio = self._scenario, self._scenario.radio
        one_way, delay_ms = 1.0, 0
        for fault in own:
            if isinstance(fault, faults.RadioDrop | faults.RadioCorrupt):
                one_way *= 1 - fault.probability
            elif isinstance(fault, faults.RadioReorder):
                one_way *= 1 - _OVERTAKEN
            elif isinstance(fault, faults.Interference):
                one_way *= 1 - fault.duty * fault.channels / HOP_CHANNELS
            elif isinstance(fault, faults.RadioDelay):
                delay_ms += milli(fault.delay_s)
        tries = (radio.timeout_ms - 2 * (scenario.cycle_ms + delay_ms)) // radio.period_ms
        if tries < 1:
            return 0.0
        stock = scenario.trains[train].stock
        starting_s = _STARTING_S + stock.brake_delay_s + stock.brake_buildup_s
        exchanges = max(1000 * starting_s / radio.period_ms, 1)
        return math.pow(1 - (1 - one_way**2) ** tries, exchanges)

    def _cable_share(self, own: list[faults.Fault]) -> float:
        """Likewise the board, whose emergency stop then takes a recovery."""
        noise = sum(fault.probability for fault in own if isinstance(fault, faults.SerialNoise))
        cycle_ms = self._scenario.cycle_ms
        failing = 1 - (1 - min(noise, 1)) ** _BYTES_A_CYCLE
        tries = max(BOARD_TIMEOUT_MS // cycle_ms - 1, 1)
        return math.pow(1 - failing**tries, _RECOVERY_MS / cycle_ms)

    def _failed_equipment(self, felt: Iterable[faults.Fault]) -> Iterator[Stretch]:
        layout = self._scenario.layout
        for fault in felt:
            if isinstance(fault, faults.PointsFault):
                for points in layout.network.points:
                    if fault.points in (None, points.id):
                        yield Stretch(None, *points.from_toe(points.fouling_mm))
            elif isinstance(fault, faults.CircuitFailed):
                yield from (layout.circuits[number] for number in fault.circuits(layout))
            elif isinstance(fault, faults.CrossingFault):
                struck = (each for each in layout.crossings if fault.strikes(each, layout))
                yield from (Stretch(None, each.at_mm, each.at_mm) for each in struck)

    def _out_of_radio(self, felt: Iterable[faults.Fault]) -> Iterator[Stretch]:
        """Where no base station that works reaches."""
        down = {fault.station for fault in felt if isinstance(fault, faults.BaseStationDown)}
        if not down:
            return
        stations = enumerate(self._scenario.radio.stations, start=1)
        covered = sorted((milli(s.from_m), milli(s.to_m)) for n, s in stations if n not in down)
        reached_mm, length_mm = 0, self._scenario.line.length_mm
        for from_mm, to_mm in [*covered, (length_mm, length_mm)]:
            if from_mm > reached_mm:
                yield Stretch(None, reached_mm, from_mm)
            reached_mm = max(reached_mm, to_mm)
