"""The safety rules, checked on the true state a block at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hal._ports import NO_STATION
from hil._judge.limits import Limits
from hil._record.trace import Block
from hil._rigs.control_room import Imposed
from hil._scenario.model import Scenario
from hil._summary import Violation
from onboard._indication import UNKNOWN

RULES = ("collision", "overrun", "overspeed", "position", "authority", "rollback", "radio_capacity")

OVERSPEED_KMH = 5.0
ROLLBACK_M = 2.0

#: A train that has never had a stop limit may be this far beyond where it was put.
_UNAUTHORISED_M = 2.0

#: A rule that one train breaks again and again is listed this often.
_MOST_LISTED = 10

_Floats = NDArray[np.float64]


class _Finding(NamedTuple):
    """Where in a block one rule is broken, and how to word it for a given cycle and column."""

    kind: str
    broken: NDArray[np.bool_]
    detail: Callable[[tuple[int, int]], str]
    #: Where two trains break it together, the one under which it is listed.
    blamed: NDArray[np.bool_] | bool = True


class Monitor:
    """Lists each moment at which a train begins to break a rule."""

    def __init__(self, scenario: Scenario, imposed: Sequence[Imposed] = ()) -> None:
        trains, line = scenario.trains, scenario.line
        self._ids = [train.id for train in trains]
        self._chainage = line.chainage
        self._end_m = line.length_mm / 1000
        self._limits = Limits(scenario, imposed)
        self._slots = scenario.radio.slots
        self._lengths_m = np.array([train.stock.length_m for train in trains])
        self._starts_m = np.array([train.start_mm / 1000 for train in trains])
        self._furthest_m = self._starts_m.copy()
        self._breaking = {kind: np.zeros(len(trains), bool) for kind in RULES}
        self._listed: Counter[tuple[str, int]] = Counter()
        self.violations: list[Violation] = []
        #: The least room that each rule has had, by its name and unit.
        self.margins: dict[str, float] = {}

    def watch(self, block: Block) -> None:
        """Check the next block of the trace."""
        trains = block["train"][0]
        front_m = block["front_m"].copy()
        rear_m = front_m - self._lengths_m[trains]
        for finding in (
            *self._separation(block, front_m, rear_m),
            self._overrun(block, front_m),
            self._overspeed(block, front_m, rear_m),
            self._position(block, front_m),
            self._rollback(block, front_m),
            self._radio_capacity(block),
        ):
            self._note(block, finding)

    def _separation(self, block: Block, front_m: _Floats, rear_m: _Floats) -> Iterator[_Finding]:
        """On one track, what a train reaches first is the rear of the next one along."""
        order = np.argsort(rear_m, axis=1, kind="stable")
        ahead = np.empty_like(order)
        np.put_along_axis(ahead, order, np.roll(order, -1, axis=1), axis=1)
        obstacle_m = np.take_along_axis(rear_m, ahead, axis=1)
        np.put_along_axis(obstacle_m, order[:, -1:], np.inf, axis=1)
        reach_m = np.maximum(block["stop_limit_mm"], block["granted_mm"]) / 1000

        def other(at: tuple[int, int]) -> str:
            train = block["train"][0, ahead[at]]
            return f"the rear of {self._ids[train]} at {self._place(obstacle_m[at])}"

        self._measure("collision_m", obstacle_m - front_m)
        self._measure(
            "authority_m", np.where(reach_m > UNKNOWN / 1000, obstacle_m - reach_m, np.inf)
        )
        strikes = front_m >= obstacle_m
        struck = np.empty_like(strikes)
        np.put_along_axis(struck, ahead, strikes, axis=1)
        yield _Finding(
            "collision",
            strikes | struck,
            lambda at: f"ran into {other(at)}, at {3.6 * block['speed_mps'][at]:.1f} km/h",
            blamed=strikes,
        )
        yield _Finding(
            "authority",
            reach_m > obstacle_m,
            lambda at: f"its stop limit at {self._place(reach_m[at])} is beyond {other(at)}",
            blamed=~strikes,
        )

    def _overrun(self, block: Block, front_m: _Floats) -> _Finding:
        held_mm = block["stop_limit_mm"]
        limit_mm = np.where(held_mm != UNKNOWN, held_mm, block["granted_mm"])
        placed_m = self._starts_m[block["train"][0]] + _UNAUTHORISED_M
        limit_m = np.minimum(np.where(limit_mm != UNKNOWN, limit_mm / 1000, placed_m), self._end_m)

        def detail(at: tuple[int, int]) -> str:
            what = "the end of the track" if limit_m[at] == self._end_m else "its stop limit"
            speed_kmh = 3.6 * block["speed_mps"][at]
            return f"passed {what} at {self._place(limit_m[at])}, at {speed_kmh:.1f} km/h"

        self._measure("overrun_m", np.where(block["speed_mps"] > 0, limit_m - front_m, np.inf))
        return _Finding("overrun", front_m > limit_m, detail)

    def _overspeed(self, block: Block, front_m: _Floats, rear_m: _Floats) -> _Finding:
        limit_kmh = self._limits.kmh(block, front_m, rear_m)
        speed_kmh = 3.6 * np.abs(block["speed_mps"].astype(float))
        self._measure("overspeed_kmh", limit_kmh + OVERSPEED_KMH - speed_kmh)
        return _Finding(
            "overspeed",
            speed_kmh > limit_kmh + OVERSPEED_KMH,
            lambda at: (
                f"{speed_kmh[at]:.1f} km/h at {self._place(front_m[at])}, "
                f"where its limit is {limit_kmh[at]:.4g} km/h"
            ),
        )

    def _position(self, block: Block, front_m: _Floats) -> _Finding:
        low_m, high_m = block["front_min_mm"] / 1000, block["front_max_mm"] / 1000
        room_m = np.minimum(front_m - low_m, high_m - front_m)
        room_m[block["front_min_mm"] == UNKNOWN] = np.inf
        self._measure("position_m", room_m)
        return _Finding(
            "position",
            room_m < 0,
            lambda at: (
                f"its front is at {self._place(front_m[at])}, and it claims "
                f"{self._place(low_m[at])} to {self._place(high_m[at])}"
            ),
        )

    def _rollback(self, block: Block, front_m: _Floats) -> _Finding:
        trains = block["train"][0]
        furthest_m = np.maximum(np.maximum.accumulate(front_m), self._furthest_m[trains])
        self._furthest_m[trains] = furthest_m[-1]
        self._measure("rollback_m", ROLLBACK_M - (furthest_m - front_m))
        return _Finding(
            "rollback",
            furthest_m - front_m > ROLLBACK_M,
            lambda at: f"rolled back from {self._place(furthest_m[at])}",
        )

    def _radio_capacity(self, block: Block) -> _Finding:
        """With trains sorted by station, one is too many if the `slots` before it share its own."""
        stations, slots = block["base_station"], self._slots
        surplus = np.zeros(stations.shape, bool)
        if stations.shape[1] > slots:
            order = np.argsort(stations, axis=1, kind="stable")
            ranked = np.take_along_axis(stations, order, axis=1)
            np.put_along_axis(surplus, order[:, slots:], ranked[:, slots:] == ranked[:, :-slots], 1)
        return _Finding(
            "radio_capacity",
            surplus & (stations != NO_STATION),
            lambda at: f"base station {stations[at]} serves it, beyond its {slots} slots",
        )

    def _measure(self, name: str, room: _Floats) -> None:
        if (least := round(float(room.min()), 3)) < self.margins.get(name, np.inf):
            self.margins[name] = least

    def _note(self, block: Block, finding: _Finding) -> None:
        trains = block["train"][0]
        breaking = self._breaking[finding.kind]
        before = np.vstack([breaking[trains], finding.broken[:-1]])
        breaking[trains] = finding.broken[-1]
        for cycle, column in np.argwhere(finding.broken & ~before & finding.blamed):
            train = int(trains[column])
            self._listed[finding.kind, train] += 1
            if self._listed[finding.kind, train] <= _MOST_LISTED:
                self.violations.append(
                    Violation(
                        kind=finding.kind,
                        time_s=int(block["time_ms"][cycle, 0]) / 1000,
                        train=self._ids[train],
                        detail=finding.detail((cycle, column)),
                    )
                )

    def _place(self, distance_m: float) -> str:
        return f"{self._chainage.position_m(1000 * distance_m):.2f} m"
