"""The rule of progress: a train that could go on does not stand for good."""

from collections.abc import Iterator

import numpy as np

from hil._judge.tally import Tally
from hil._record.trace import Block
from hil._scenario import faults
from hil._scenario.model import Scenario, ScheduledFault, Train
from hil._summary import Violation
from onboard._driving.drivers import DriverKind
from onboard._indication import UNKNOWN
from railway._network.track import Direction

RULE = "stuck"

#: Beyond its dwell and the radio's timeout, a train may stand this long with no cause.
_PATIENCE_MS = 120_000

#: With this much free track beyond the margin and the trains' own doubt, a train can move.
_ROOM_M = 100.0

#: Traction must beat the steepest gradient under the train by this factor.
_STARTING_FACTOR = 1.25

_LOOK_EVERY_CYCLES = 50


class Progress:
    """Notes since when each train has had a clear way, and judges it at the end of the run."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._lengths_m = np.array([train.stock.length_m for train in scenario.trains])
        self._end_m = (
            scenario.layout.network.ends_mm(0, scenario.trains[0].trips[0].direction)[1] / 1000
        )
        self._block_m = (
            max((high - low for _, low, high in scenario.layout.circuits), default=0) / 1000
        )
        self._clear_since_ms = np.full(len(scenario.trains), np.inf)

    def watch(self, block: Block) -> None:
        """Take the next block of the trace."""
        scenario = self._scenario
        for rows in block[::_LOOK_EVERY_CYCLES] if scenario.is_one_way else ():
            rows = rows[np.argsort(rows["front_m"])]
            trains, claims = rows["train"], rows["front_min_mm"] != UNKNOWN
            front_m = np.where(claims, rows["front_max_mm"] / 1000, rows["front_m"])
            rear_m = np.where(claims, rows["front_min_mm"] / 1000, rows["front_m"])
            rear_m -= self._lengths_m[trains] + scenario.margin_mm / 1000
            clear = np.append(rear_m[1:], self._end_m) - front_m >= _ROOM_M + self._block_m
            # With that many trains ahead, it may be waiting for a slot that they hold.
            clear[: -scenario.radio.slots] = False
            since_ms = np.minimum(self._clear_since_ms[trains], rows["time_ms"])
            self._clear_since_ms[trains] = np.where(clear, since_ms, np.inf)

    def stuck_trains(self, tally: Tally, barred_until_ms: int, end_ms: int) -> Iterator[Violation]:
        """Those that have long stood with a clear way, enough power, and no fault to hold them.

        `barred_until_ms` is the last time at which the control room had cause to hold trains.
        """
        scenario = self._scenario
        if not scenario.is_one_way:
            self._clear_since_ms[:] = self._all_still_since_ms(tally)
        for number, arrival in tally.missed:
            name, detail = (
                scenario.trains[number].id,
                f"has missed the platform at {arrival.station}",
            )
            yield Violation(kind=RULE, time_s=arrival.time_s, train=name, detail=detail)
        for train, result in zip(scenario.trains, tally.trains, strict=True):
            if scenario.must_arrive and (missed := train.calls[len(result.arrivals) :]):
                detail = f"has not reached {missed[0].station}"
                yield Violation(kind=RULE, time_s=end_ms / 1000, train=train.id, detail=detail)
                continue
            resting_ms = int(tally.resting_since_ms[train.number])
            since_ms = max(resting_ms, barred_until_ms, self._clear_since_ms[train.number])
            from_ms = end_ms - _PATIENCE_MS - scenario.radio.timeout_ms
            is_on_track = result.entered_s is not None and result.left_s is None
            if train.driver is DriverKind.PARKED or not is_on_track:
                continue
            if _due_to_move_ms(train, len(result.arrivals), since_ms) > from_ms:
                continue
            last = tally.last[train.number]
            front_mm, direction = round(1000 * last["front_m"]), Direction(last["direction"])
            if self._can_start(train, direction, front_mm) and not self._is_excused(
                train, from_ms, end_ms
            ):
                line = scenario.line
                place_m = line.chainage.position_m(direction.along(front_mm, line.length_mm))
                detail = f"has stood at {place_m:.2f} m since {resting_ms / 1000:g} s, unhindered"
                yield Violation(kind=RULE, time_s=end_ms / 1000, train=train.id, detail=detail)

    def _all_still_since_ms(self, tally: Tally) -> float:
        """In a network, a train may wait for any other. All are stuck if none has cause to."""
        times_ms = [0.0]
        for train, result in zip(self._scenario.trains, tally.trains, strict=True):
            if result.left_s is not None:
                times_ms.append(1000 * result.left_s)
            elif result.entered_s is not None:
                if not train.calls:  # it stays, and may be in the way for good
                    return np.inf
                resting_ms = tally.resting_since_ms[train.number]
                times_ms.append(_due_to_move_ms(train, len(result.arrivals), resting_ms))
        return max(times_ms)

    def _can_start(self, train: Train, direction: Direction, front_mm: int) -> bool:
        stock, gradients = train.stock, self._scenario.layout.path(direction).gradients_permille
        steepest = max(gradients.between(front_mm - round(1000 * stock.length_m), front_mm))
        needed_n = stock.resistance.at(0) - stock.gravity_mps2(steepest) * stock.inertia_kg
        return stock.traction[0].force_n > _STARTING_FACTOR * needed_n

    def _is_excused(self, train: Train, from_ms: int, end_ms: int) -> bool:
        """A fault that can hold a train excuses it, as does one that blinds its odometry."""
        past = [entry for entry in self._scenario.faults if entry.from_ms < end_ms]
        own = [entry.fault for entry in past if train.number in entry.trains]
        dead = {fault.sensor for fault in own if isinstance(fault, faults.SensorDead)}
        locked = any(isinstance(fault, faults.WheelSlide) and fault.fraction > 0.5 for fault in own)
        return len(dead) == 2 or locked or any(_holds_trains(entry, from_ms) for entry in past)


def _due_to_move_ms(train: Train, arrivals: int, since_ms: float) -> float:
    """Allowing for a whole dwell at its last call, and for its timetable."""
    if not arrivals:
        return since_ms
    call = train.calls[arrivals - 1]
    return max(since_ms + call.dwell_ms, call.due_ms or 0)


def _holds_trains(entry: ScheduledFault, from_ms: int) -> bool:
    """Of any train: one that is held or silent holds those behind it."""
    return entry.fault.can_hold_trains and (entry.to_ms is None or entry.to_ms > from_ms)
