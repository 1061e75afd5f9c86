"""The safety rules, checked on the true state a block at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from firmware_sim.plant._lineside.lineside import Scene
from hal._ports import NO_STATION
from hil._judge.limits import Limits
from hil._judge.separation import Pairs, Spans
from hil._record.trace import Block
from hil._rigs.evidence import Imposed
from hil._scenario.model import Scenario
from hil._summary import RULES, Violation
from onboard._indication import UNKNOWN
from railway._network.route import Route

OVERSPEED_KMH = 5.0
ROLLBACK_M = 2.0

#: A train that has never had a stop limit may be this far beyond where it was put.
_UNAUTHORISED_M = 2.0

#: A rule that one train breaks again and again is listed this often.
_MOST_LISTED = 10

_Floats = NDArray[np.float64]

#: A cycle and a column of a block.
_At = tuple[int, int]


class _Finding(NamedTuple):
    """Where in a block one rule is broken, and how to word it for a given cycle and column."""

    kind: str
    broken: NDArray[np.bool_]
    detail: Callable[[_At], str]
    #: Where two trains break it together, the one under which it is listed.
    blamed: NDArray[np.bool_] | bool = True


class Monitor:
    """Lists each moment at which a train begins to break a rule."""

    def __init__(self, scenario: Scenario, imposed: Sequence[Imposed] = ()) -> None:
        trains, line = scenario.trains, scenario.line
        self._ids = [train.id for train in trains]
        self._chainage = line.chainage
        self._length_m = line.length_mm / 1000
        self._limits = Limits(scenario, imposed)
        self._slots = scenario.radio.slots
        self._lengths_m = np.array([train.stock.length_m for train in trains])
        self._starts_m = np.array([train.start_mm / 1000 for train in trains])
        self._trips = np.zeros(len(trains), int)
        self._furthest_m = self._starts_m.copy()
        self._breaking = {kind: np.zeros(len(trains), bool) for kind in RULES}
        self._listed: Counter[tuple[str, int]] = Counter()
        self.violations: list[Violation] = []
        #: The least room that each rule has had, by its name and unit.
        self.margins: dict[str, float] = {}

    def watch(self, block: Block, scene: Scene) -> None:
        """Check the next block of the trace, throughout which the track was as `scene` has it."""
        trains = block["train"][0]
        ways = [scene.ways[train] for train in trains.tolist()]
        front_m = block["front_m"].copy()
        rear_m = front_m - self._lengths_m[trains]
        reach_m = np.maximum(
            np.maximum(block["stop_limit_mm"], block["granted_mm"]) / 1000, front_m
        )
        turned = block["trip"][0] != self._trips[trains]
        self._starts_m[trains[turned]] = self._furthest_m[trains[turned]] = front_m[0, turned]
        self._trips[trains] = block["trip"][0]
        for finding in (
            *self._separation(block, ways, rear_m, front_m, reach_m),
            self._overrun(block, ways, front_m),
            self._overspeed(block, ways, front_m, rear_m),
            self._position(block, front_m),
            self._rollback(block, front_m),
            self._points(block, scene, rear_m, reach_m),
            self._radio_capacity(block),
        ):
            self._note(block, finding)

    def _separation(
        self, block: Block, ways: list[Route], rear_m: _Floats, front_m: _Floats, reach_m: _Floats
    ) -> Iterator[_Finding]:
        bodies, holdings = (self._spans(block, rear_m, end_m) for end_m in (front_m, reach_m))
        pairs = Pairs(ways, holdings)
        gaps_m, spare_m = pairs.gaps_m(bodies), pairs.gaps_m(holdings)
        self._measure("collision_m", gaps_m)
        self._measure("authority_m", spare_m)

        def struck(at: _At, other: str) -> str:
            place, speed_kmh = self._place(block, at, front_m[at]), 3.6 * block["speed_mps"][at]
            return f"ran into {other} at {place}, at {speed_kmh:.1f} km/h"

        def reached(at: _At, other: str) -> str:
            place = self._place(block, at, reach_m[at])
            return f"its stop limit at {place} is in the track of {other}"

        yield self._between("collision", block, pairs, gaps_m <= 0, gaps_m <= 0, struck)
        yield self._between("authority", block, pairs, spare_m < 0, gaps_m > 0, reached)

    def _between(
        self,
        kind: str,
        block: Block,
        pairs: Pairs,
        broken: NDArray[np.bool_],
        counts: NDArray[np.bool_],
        detail: Callable[[_At, str], str],
    ) -> _Finding:
        """It is listed under the train behind, or of two that face each other, the faster."""
        involved, blamed = np.zeros(block.shape, bool), np.zeros(block.shape, bool)
        others = np.zeros(block.shape, int)
        for entry in np.flatnonzero(broken.any(axis=0)):
            one, other, cycles = pairs.one[entry], pairs.other[entry], broken[:, entry]
            same_way = block["direction"][0, one] == block["direction"][0, other]
            rank = -block["front_m"] if same_way else block["speed_mps"]
            is_ones = rank[:, one] >= rank[:, other]
            for column, partner, is_its in ((one, other, is_ones), (other, one, ~is_ones)):
                involved[:, column] |= cycles
                blamed[:, column] |= cycles & is_its & counts[:, entry]
                others[cycles & is_its, column] = block["train"][0, partner]
        return _Finding(kind, involved, lambda at: detail(at, self._ids[others[at]]), blamed)

    def _points(self, block: Block, scene: Scene, rear_m: _Floats, reach_m: _Floats) -> _Finding:
        wrong = np.full(block.shape, -1)
        for column, train in enumerate(block["train"][0].tolist()):
            way = scene.ways[train]
            for number, lie, toe_mm in way.passages:
                if scene.lies[number] != lie:
                    points = way.network.points[number]
                    blades_mm = points.moving_mm * (1 if points.facing is way.direction else -1)
                    from_mm, to_mm = sorted((toe_mm, toe_mm + blades_mm))
                    is_over = (rear_m[:, column] < to_mm / 1000) & (
                        reach_m[:, column] > from_mm / 1000
                    )
                    wrong[is_over, column] = number

        def detail(at: _At) -> str:
            name = scene.ways[block["train"][at]].network.points[wrong[at]].id
            state = "are not locked" if scene.lies[wrong[at]] is None else "lie the other way"
            return f"the points {name} {state}, under it or inside its authority"

        return _Finding("points", wrong >= 0, detail)

    def _overrun(self, block: Block, ways: list[Route], front_m: _Floats) -> _Finding:
        held_mm = block["stop_limit_mm"]
        limit_mm = np.where(held_mm != UNKNOWN, held_mm, block["granted_mm"])
        placed_m = self._starts_m[block["train"][0]] + _UNAUTHORISED_M
        ends_m = np.array([way.to_mm / 1000 for way in ways])
        limit_m = np.minimum(np.where(limit_mm != UNKNOWN, limit_mm / 1000, placed_m), ends_m)

        def detail(at: _At) -> str:
            what = "the end of the track" if limit_m[at] == ends_m[at[1]] else "its stop limit"
            speed_kmh = 3.6 * block["speed_mps"][at]
            return (
                f"passed {what} at {self._place(block, at, limit_m[at])}, at {speed_kmh:.1f} km/h"
            )

        self._measure("overrun_m", np.where(block["speed_mps"] > 0, limit_m - front_m, np.inf))
        return _Finding("overrun", front_m > limit_m, detail)

    def _overspeed(
        self, block: Block, ways: list[Route], front_m: _Floats, rear_m: _Floats
    ) -> _Finding:
        limit_kmh = self._limits.kmh(block, ways, front_m, rear_m)
        speed_kmh = 3.6 * np.abs(block["speed_mps"].astype(float))
        self._measure("overspeed_kmh", limit_kmh + OVERSPEED_KMH - speed_kmh)
        return _Finding(
            "overspeed",
            speed_kmh > limit_kmh + OVERSPEED_KMH,
            lambda at: (
                f"{speed_kmh[at]:.1f} km/h at {self._place(block, at, front_m[at])}, "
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
                f"its front is at {self._place(block, at, front_m[at])}, and it claims "
                f"{self._place(block, at, low_m[at])} to {self._place(block, at, high_m[at])}"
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
            lambda at: f"rolled back from {self._place(block, at, furthest_m[at])}",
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
        if (least := round(float(room.min(initial=np.inf)), 3)) < self.margins.get(name, np.inf):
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

    def _spans(self, block: Block, from_m: _Floats, to_m: _Floats) -> Spans:
        is_up = block["direction"][0] > 0
        if is_up.all():
            return Spans(from_m, to_m)
        return Spans(
            np.where(is_up, from_m, self._length_m - to_m),
            np.where(is_up, to_m, self._length_m - from_m),
        )

    def _place(self, block: Block, at: _At, distance_m: float) -> str:
        place_m = distance_m if block["direction"][at] > 0 else self._length_m - distance_m
        return f"{self._chainage.position_m(1000 * place_m):.2f} m"
