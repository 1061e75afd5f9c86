"""How long each crossing had warned when a train reached it, and how long the road was closed."""

from collections.abc import Iterator

import numpy as np

from firmware_sim.plant._lineside.lineside import Scene
from hil._record.trace import Block
from hil._scenario.model import Scenario
from hil._summary import Closure, CrossingPass, Violation

RULE = "crossing"


class CrossingWatch:
    """A train's front reaches a crossing between two cycles, at a time that is interpolated."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._crossings = scenario.layout.crossings
        self._places_m = [scenario.line.chainage.position_m(each.at_mm) for each in self._crossings]
        self._furthest_m: dict[tuple[int, int], float] = {}
        self._on_it: set[tuple[int, int, int]] = set()
        self.margins: dict[str, float] = {}
        self.passes: list[CrossingPass] = []
        self.violations: list[Violation] = []

    def watch(self, block: Block, scene: Scene) -> None:
        """Take the next block of the trace."""
        if not self._crossings:
            return
        for rows in block.T:
            self.violations += self._follow(rows, scene)

    def closures(self, lineside: list[tuple[int, int, int]]) -> list[Closure]:
        """From each crossing's number, and the times between which it warned."""
        return [
            Closure(at_m=self._places_m[number], from_s=from_ms / 1000, to_s=to_ms / 1000)
            for number, from_ms, to_ms in lineside
        ]

    def _follow(self, rows: Block, scene: Scene) -> Iterator[Violation]:
        scenario, fronts_m = self._scenario, rows["front_m"]
        train, cab = scenario.trains[rows["train"][0]], (rows["train"][0], rows["trip"][0])
        direction = train.trips[cab[1]].direction
        reached_m = self._furthest_m.get(cab, fronts_m[0])
        self._furthest_m[cab] = furthest_m = max(reached_m, fronts_m.max())
        for number, crossing in enumerate(self._crossings):
            at_m = direction.along(crossing.at_mm, scenario.line.length_mm) / 1000
            since_ms, place_m = scene.warnings_ms[number], self._places_m[number]
            if reached_m < at_m <= furthest_m:
                row = rows[np.argmax(fronts_m >= at_m)]
                beyond_s = float(row["front_m"] - at_m) / max(float(row["speed_mps"]), 1e-9)
                time_s = int(row["time_ms"]) / 1000 - min(beyond_s, scenario.cycle_ms / 1000)
                warned_s = 0.0 if since_ms is None else round(max(time_s - since_ms / 1000, 0), 3)
                self.passes.append(CrossingPass(at_m=place_m, train=train.id, warning_s=warned_s))
                spare_s = round(warned_s - crossing.warning_ms / 1000, 3)
                self.margins["crossing_s"] = min(spare_s, self.margins.get("crossing_s", spare_s))
                if spare_s < 0:
                    self._on_it.add((*cab, number))
                    detail = (
                        f"reached the crossing at {place_m:g} m after {warned_s:.1f} s of warning"
                    )
                    yield Violation(
                        kind=RULE, time_s=round(time_s, 3), train=train.id, detail=detail
                    )
            is_over = (fronts_m >= at_m) & (fronts_m - train.stock.length_m < at_m)
            if since_ms is None and is_over.any() and (*cab, number) not in self._on_it:
                self._on_it.add((*cab, number))
                time_s = int(rows["time_ms"][is_over][0]) / 1000
                detail = f"is on the crossing at {place_m:g} m, which is open to the road"
                yield Violation(kind=RULE, time_s=time_s, train=train.id, detail=detail)
