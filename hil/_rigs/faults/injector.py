"""Turns a scenario's faults into the condition of each train, as time passes."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from firmware_sim._plant import Condition
from hil._scenario import ScheduledFault, faults

F = TypeVar("F", bound=faults.Fault)


class Injector:
    """Knows which faults are in effect. They begin and end at the first cycle that is due."""

    def __init__(self, scheduled: Iterable[ScheduledFault]) -> None:
        self._scheduled = tuple(scheduled)
        changes = {time for entry in self._scheduled for time in (entry.from_ms, entry.to_ms)}
        self._changes_ms = sorted((time for time in changes if time is not None), reverse=True)
        self.changed_ms = -1
        self._in_effect: list[ScheduledFault] = []
        self._begun: list[ScheduledFault] = []

    def advance(self, now_ms: int) -> bool:
        """Move on to a time. True if a fault has begun or ended."""
        if not self._changes_ms or now_ms < self._changes_ms[-1]:
            return False
        while self._changes_ms and self._changes_ms[-1] <= now_ms:
            self._changes_ms.pop()
        self._in_effect = [entry for entry in self._scheduled if entry.is_on(now_ms)]
        self._begun = [e for e in self._scheduled if self.changed_ms < e.from_ms <= now_ms]
        self.changed_ms = now_ms
        return True

    def in_effect(self, kind: type[F], train: int | None = None) -> list[F]:
        """The faults of a kind that are in effect, on one train or at all."""
        return _select(self._in_effect, kind, train)

    def begun(self, kind: type[F], train: int | None = None) -> list[F]:
        """Those that began at the last change, even if they are over already."""
        return _select(self._begun, kind, train)


def _select(entries: list[ScheduledFault], kind: type[F], train: int | None) -> list[F]:
    struck = (entry.fault for entry in entries if train is None or train in entry.trains)
    return [fault for fault in struck if isinstance(fault, kind)]


def condition_under(in_effect: Iterable[faults.Fault]) -> Condition:
    """What some faults, together, do to a train's equipment."""
    condition = Condition()
    for fault in in_effect:
        match fault:
            case faults.WheelSlip():
                condition = _with_gain(condition, fault.sensor, 1 + fault.fraction)
            case faults.WheelSlide():
                condition = _with_gain(condition, fault.sensor, 1 - fault.fraction)
            case faults.WheelWear():
                condition = replace(condition, wheel_mm=fault.diameter_mm)
            case faults.SensorDead():
                first, second = condition.dead_sensors
                dead = (first or fault.sensor == 1, second or fault.sensor == 2)
                condition = replace(condition, dead_sensors=dead)
            case faults.BaliseMissing():
                condition = replace(condition, antenna_blind=True)
            case faults.VehicleStall():
                condition = replace(condition, rolling=max(condition.rolling, fault.rolling))
            case faults.BrakeWeak(brake="service"):
                factor = condition.service_factor * fault.factor
                condition = replace(condition, service_factor=factor)
            case faults.Load():
                condition = replace(condition, load=fault.factor)
            case faults.BrakeWeak() | faults.BrakeStrong():
                condition = replace(condition, brake_factor=condition.brake_factor * fault.factor)
    return condition


def _with_gain(condition: Condition, sensor: int | None, gain: float) -> Condition:
    first, second = condition.wheel_gains
    gains = (first if sensor == 2 else first * gain, second if sensor == 1 else second * gain)
    return replace(condition, wheel_gains=gains)
