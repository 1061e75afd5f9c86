"""The lineside equipment on a rig: its faults, its cables, and the telegrams that it carries."""

from collections.abc import Callable

from firmware_sim._plant import Plant
from hal._ports import THE_TRACK, Clock, Reception
from hal.radio import train_of
from hil._rigs.faults import Injector
from hil._scenario import Scenario, faults
from railway._units import milli

_UNMEASURED = float("nan")

#: A way is made longer this often, for a train that runs on with no stop limit.
_LOOK_EVERY_MS = 10_000


class Trackside:
    """A signal's balise keeps its telegram for half of the time after which a train would brake."""

    def __init__(self, scenario: Scenario, clock: Clock, plant: Plant) -> None:
        self._scenario = scenario
        self._clock = clock
        self._antennas: dict[int, Callable[[Reception], None]] = {}
        self._telegrams: dict[int, tuple[int, Reception]] = {}
        self._plant = plant
        self._look_ms = 0
        self.is_cut = False

    def join(self, train: int, deliver: Callable[[Reception], None]) -> None:
        """Give a train its antenna."""
        self._antennas[train] = deliver

    def leave(self, train: int) -> None:
        """Take a train off the track."""
        del self._antennas[train]
        self._telegrams.pop(train, None)

    def send(self, data: bytes) -> None:
        """The wayside sends a telegram."""
        train = train_of(data)
        if train in self._antennas:
            telegram = Reception(data, THE_TRACK, False, _UNMEASURED, _UNMEASURED)
            kept_ms = self._scenario.radio.timeout_ms // 2
            self._telegrams[train] = (self._clock.now_ms() + kept_ms, telegram)
            if self._plant.lineside.is_in_touch(train):
                self._antennas[train](telegram)

    def step(self, now_ms: int, step_ms: int) -> None:
        """Follow the trains' move up to now."""
        if now_ms >= self._look_ms:
            self._look_ms = now_ms + _LOOK_EVERY_MS
            for number, body in self._plant.trains.items():
                self._plant.lineside.reach(number, milli(body.front_m))
        if self._plant.boards:
            for train in self._plant.follow(now_ms, step_ms):
                until_ms, telegram = self._telegrams.get(train, (0, None))
                if telegram and self._clock.now_ms() < until_ms:
                    self._antennas[train](telegram)

    def apply_faults(self, injector: Injector) -> None:
        """Take the faults that are in effect now."""
        layout, paces, detected = self._scenario.layout, [], []
        for points in layout.network.points:
            own = [
                f for f in injector.in_effect(faults.PointsFault) if f.points in (None, points.id)
            ]
            paces.append(min([1.0, *(fault.pace for fault in own)]))
            detected.append(not any(isinstance(fault, faults.PointsUndetected) for fault in own))
        failed = (n for f in injector.in_effect(faults.CircuitFailed) for n in f.circuits(layout))
        self._plant.lineside.set_faults(paces, detected, failed)
        lost = (n for f in injector.in_effect(faults.LossOfShunt) for n in f.circuits(layout))
        self._plant.lineside.set_unshunted(lost)
        for crossing, gear in zip(layout.crossings, self._plant.lineside.crossings, strict=True):
            kinds = {
                type(f)
                for f in injector.in_effect(faults.CrossingFault)
                if f.strikes(crossing, layout)
            }
            gear.is_unconfirmed = faults.CrossingUnconfirmed in kinds
            gear.is_obstructed = faults.CrossingObstructed in kinds
        self.is_cut = bool(injector.in_effect(faults.WaysideSerialCut))
