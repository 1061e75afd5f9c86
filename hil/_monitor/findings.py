"""From where in a block a rule is broken to the violations that are listed."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil._recording import Block
from hil._scenario import Scenario
from hil._summary import Violation
from railway._track import Route

#: A rule that one train breaks again and again is listed this often.
_MOST_LISTED = 10

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
#: A cycle and a column of a block.
At = tuple[int, int]


class Finding(NamedTuple):
    """Where in a block one rule is broken, and how to word it for a given cycle and column."""

    kind: str
    broken: Flags
    detail: Callable[[At], str]
    #: Where two trains break it together, the one under which it is listed.
    blamed: Flags | bool = True
    #: It tells apart the checks that serve one rule.
    check: str = ""


class Findings:
    """Lists each moment at which a train begins to break a rule."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._breaking: dict[tuple[str, str], Flags] = {}
        self._listed: Counter[tuple[str, int]] = Counter()
        #: Those of the block in hand.
        self.ways: dict[int, Route] = {}
        self.violations: list[Violation] = []
        #: The least room that each rule has had, by its name and unit.
        self.margins: dict[str, float] = {}

    def note(self, block: Block, finding: Finding) -> None:
        """Take a finding in the next block."""
        trains, key = block["train"][0], (finding.kind, finding.check)
        if key not in self._breaking:
            self._breaking[key] = np.zeros(len(self._scenario.trains), bool)
        breaking = self._breaking[key]
        before = np.vstack([breaking[trains], finding.broken[:-1]])
        breaking[trains] = finding.broken[-1]
        for cycle, column in np.argwhere(finding.broken & ~before & finding.blamed):
            time_ms, detail = int(block["time_ms"][cycle, 0]), finding.detail((cycle, column))
            self.add(finding.kind, time_ms, int(trains[column]), detail)

    def add(self, kind: str, time_ms: float, train: int, detail: str) -> None:
        """List one violation."""
        self._listed[kind, train] += 1
        if self._listed[kind, train] <= _MOST_LISTED:
            name, time_s = self._scenario.trains[train].id, round(time_ms / 1000, 3)
            self.violations.append(Violation(kind=kind, time_s=time_s, train=name, detail=detail))

    def measure(self, name: str, room: Floats) -> None:
        """Keep the least of the room that was left to a rule."""
        if (least := round(float(room.min(initial=np.inf)), 3)) < self.margins.get(name, np.inf):
            self.margins[name] = least

    def place(self, train: int, distance_m: float) -> str:
        """A distance of a train on the track, as the place by which users know it."""
        return self.ways[int(train)].words(1000 * distance_m)
