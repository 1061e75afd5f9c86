"""What the faults and the stop orders of a run can hold up, and no more than that."""

import math
from collections import deque
from collections.abc import Iterable, Iterator

from hal.serial import BOARD_TIMEOUT_MS
from hil._monitor.progress.radio import radio_share
from hil._monitor.progress.runner import Runner
from hil._rigs import Evidence
from hil._scenario import Scenario, ScheduledFault, faults, gaps
from railway._stock import LEAST_LOAD, MOST_LOAD
from railway._track import Signalling, Stretch, Wiring
from railway._units import milli
from wayside._orders import LowAdhesion, StopArea, StopTrain

#: A fault's effect outlasts it by this and the radio's timeout: links and trains start again.
_RECOVERY_MS = 30_000
#: A status and the command that answers it.
_BYTES_A_CYCLE = 70
#: A wheel that slides by more than this blinds the odometry.
_MOST_SLIDE = 0.5

_STOP_THE_TRAIN = (faults.SerialCut, faults.BoardReset, faults.OnboardHang, faults.OnboardRestart)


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
        #: The trains that may never go on: a wheel has locked, or both sensors have been dead.
        self._blinded: set[int] = set()
        self._sensorless: set[int] = set()
        #: The wayside can grant and admit nothing.
        self.is_wayside_out = False
        #: The last time at which the wayside, or its equipment by the line, was out of order.
        self.healed_ms = 0
        #: Points have taken up to this many times their time.
        self.slowness = 1.0
        #: The trains that are ordered to stop.
        self.stopped: set[int] = set()
        #: Where no train may pass, on some track or on all.
        self.closed: list[Stretch] = []
        #: Where trains are told to count on less of the rail.
        self.declared: list[LowAdhesion] = []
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
        self.declared = [order for order in orders if isinstance(order, LowAdhesion)]
        self.closed += self._out_of_radio(felt)
        for fault in felt:
            if not isinstance(fault, faults.PointsSlow):
                self.closed += fault.places(self._scenario.layout)
        if self.is_wayside_out or any(
            isinstance(each, faults.CrossingFault | faults.PointsStuck) for each in felt
        ):
            self.healed_ms = now_ms
        self.holds_rears = any(isinstance(fault, faults.CircuitFault) for fault in felt)

    def usable(self, runner: Runner) -> float:
        """The share of its time in which a train can run, from 0 to 1."""
        train = runner.train.number
        own = [entry.fault for entry in self._felt if train in entry.trains]
        if runner.moved_m and not any(map(_blinds, own)) and train not in self._sensorless:
            self._blinded.discard(train)
        is_weak = runner.has_tripped and (runner.met_worse_rail or any(map(_weakens, own)))
        if (
            is_weak
            or train in self._evidence.tails
            or (train in self._blinded and runner.has_started)
        ):
            return 0.0
        return 0.0 if train in self.stopped else self.in_touch(runner)

    def in_touch(self, runner: Runner) -> float:
        """The share of its time in which a train's program and the wayside can work together."""
        own = [entry.fault for entry in self._felt if runner.train.number in entry.trains]
        if self.is_wayside_out or any(isinstance(fault, _STOP_THE_TRAIN) for fault in own):
            return 0.0
        share = radio_share(self._scenario, runner, own) if own else 1.0
        return (share if share < 1 and self._needs_radio(runner) else 1.0) * self._cable_share(own)

    @property
    def has_lost_store(self) -> bool:
        """Whether the wayside has lost its store, at any time so far."""
        return self._store_lost_ms >= 0

    def _needs_radio(self, runner: Runner) -> bool:
        """On one track, telegrams are enough for a train that is sure of its place."""
        scenario = self._scenario
        if not scenario.is_one_way or runner.is_unsettled or self.has_lost_store:
            return True
        if len(scenario.trains) > scenario.radio.slots:  # a silent one keeps its slots
            return True
        zones_mm = scenario.layout.zones_along(runner.route, Signalling.FIXED, Signalling.ATS_P)
        from_mm = max(milli(runner.rear_m), 0)
        to_mm = min(
            milli(runner.front_m + runner.room_m) + scenario.margin_mm,
            scenario.layout.network.mirror_mm,
        )
        return not any(low_mm <= from_mm and to_mm <= high_mm for low_mm, high_mm in zones_mm)

    def _confirmed_ms(self) -> float:
        """When the control room confirmed the line, after the store was last lost."""
        if not self.has_lost_store:
            return -math.inf
        return next(
            (ms for ms in self._evidence.confirmed_ms if ms >= self._store_lost_ms), math.inf
        )

    def _begin(self, entry: ScheduledFault) -> None:
        fault = entry.fault
        if isinstance(fault, faults.WaysideRestart) and fault.lose_store:
            self._store_lost_ms = entry.from_ms
        if isinstance(fault, faults.PointsSlow):
            self.slowness = max(self.slowness, fault.factor)
        if _blinds(fault):
            self._blinded |= entry.trains
        if isinstance(fault, faults.SensorDead):
            for other in self._felt:
                if (
                    isinstance(other.fault, faults.SensorDead)
                    and other.fault.sensor != fault.sensor
                ):
                    self._sensorless |= entry.trains & other.trains
                    self._blinded |= self._sensorless
        if isinstance(fault, (faults.SensingFault, faults.SerialFault, *_STOP_THE_TRAIN)):
            self.unsettled |= entry.trains
        self._felt.append(entry)

    def _cable_share(self, own: list[faults.Fault]) -> float:
        """Likewise the board, whose emergency stop then takes a recovery."""
        noise = sum(fault.probability for fault in own if isinstance(fault, faults.SerialNoise))
        cycle_ms = self._scenario.cycle_ms
        failing = 1 - (1 - min(noise, 1)) ** _BYTES_A_CYCLE
        tries = max(BOARD_TIMEOUT_MS // cycle_ms - 1, 1)
        return math.pow(1 - failing**tries, _RECOVERY_MS / cycle_ms)

    def _out_of_radio(self, felt: Iterable[faults.Fault]) -> Iterator[Stretch]:
        """Where no base station that works reaches."""
        down = {fault.station for fault in felt if isinstance(fault, faults.BaseStationDown)}
        if down:
            working = (each for each in self._scenario.radio.coverage if each.number not in down)
            yield from gaps(self._scenario.layout.network, working)


def _weakens(fault: faults.Fault) -> bool:
    is_overloaded = isinstance(fault, faults.Load) and not LEAST_LOAD <= fault.factor <= MOST_LOAD
    return is_overloaded or isinstance(fault, faults.BrakeWeak)


def _blinds(fault: faults.Fault) -> bool:
    return isinstance(fault, faults.WheelSlide) and fault.fraction > _MOST_SLIDE
