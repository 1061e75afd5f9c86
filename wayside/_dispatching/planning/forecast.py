"""Works out when each train will be where, for given routes and a given order on some corridors.

On the others, the train that comes first goes first.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from heapq import heappop, heappush

from wayside._dispatching.planning.conflicts import Corridor, Key, Rule
from wayside._dispatching.planning.runs import Run, Stop

#: What it costs that a train never arrives.
JAM_S = 1e6

#: At one place, a train first makes its stop, then claims a corridor, and then waits for others.
_STOP, _ENTRY, _RULE = range(3)

_Step = tuple[int, int, int, Stop | Corridor | tuple[Corridor, Rule]]


class Progress:
    """One run, as far as it has been worked out."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.steps: list[_Step] = [(stop.at_mm, _STOP, n, stop) for n, stop in enumerate(run.stops)]
        #: Beyond each of these places, it is that much later than on a free line with no dwell.
        self._places_mm, self._lates_s = [run.front_mm - 1], [run.held_s]

    def time_s(self, at_mm: int) -> float:
        """When its front is at a place, having made any stop short of that."""
        return (
            self.run.at(at_mm)[0] + self._lates_s[max(bisect_left(self._places_mm, at_mm) - 1, 0)]
        )

    def has_passed(self, at_mm: int) -> bool:
        """Whether nothing short of a place can delay it any more."""
        return not self.steps or self.steps[0][0] >= at_mm

    def needs_s(self, at_mm: int) -> float:
        """When it has to be let past its next place, if it is not to be slowed."""
        free_s, lead_s = self.run.at(at_mm)
        return max(free_s + self._lates_s[-1] - lead_s, 0)

    def delay(self, at_mm: int, by_s: float) -> None:
        """It loses time at its next place."""
        self._places_mm.append(max(at_mm, self._places_mm[-1]))
        self._lates_s.append(self._lates_s[-1] + by_s)

    def call(self, stop: Stop) -> float:
        """Make its next stop. Returns when it arrives, or when it is wanted there if later."""
        arrives_s = self.run.at(stop.at_mm)[0] + self._lates_s[-1]
        self.delay(stop.at_mm, max(stop.dwell_s, stop.due_s - arrives_s))
        return max(arrives_s, stop.wanted_s)


class Forecast:
    """`cost_s` is the sum of all the arrival times, so less of it is less delay in all."""

    def __init__(
        self, runs: Sequence[Run], corridors: Sequence[Corridor], chosen: Mapping[Key, int]
    ) -> None:
        self.progress = {run: Progress(run) for run in runs}
        self.cost_s = 0.0
        #: For each corridor: the side that goes first, and the time that the other loses by it.
        self.firsts: dict[Corridor, int] = {}
        self.losses_s: dict[Corridor, float] = {}
        self._count = 0
        for corridor in corridors:
            first = chosen.get(corridor.key) if corridor.first is None else corridor.first
            if corridor.is_jammed:
                self.cost_s += JAM_S
                self.losses_s[corridor] = 2 * JAM_S
            elif first is None:
                for run, entry in zip(corridor.runs, corridor.entries, strict=True):
                    self._add(run, entry.from_mm, _ENTRY, corridor)
            else:
                self._settle(corridor, first)
        self._play()

    def _add(self, run: Run, at_mm: int, kind: int, what: Corridor | tuple[Corridor, Rule]) -> None:
        self._count += 1
        heappush(self.progress[run].steps, (max(at_mm, run.front_mm), kind, self._count, what))

    def _settle(self, corridor: Corridor, first: int) -> None:
        self.firsts[corridor] = first
        for rule in corridor.rules(first):
            self._add(corridor.runs[1 - first], rule.at_mm, _RULE, (corridor, rule))

    def _play(self) -> None:
        going = list(self.progress.values())
        while going := [each for each in going if each.steps]:
            if any([self._advance(each) for each in going]):  # noqa: C419 - each must have its turn
                continue
            entries = [
                (each.needs_s(at_mm), n, corridor)
                for n, each in enumerate(going)
                for at_mm, _, _, corridor in each.steps[:1]
                if isinstance(corridor, Corridor)
            ]
            if not entries:
                self._note_the_jam(going)
                return
            _, n, corridor = min(entries, key=lambda entry: entry[:2])
            self._settle(corridor, corridor.runs.index(going[n].run))

    def _advance(self, train: Progress) -> bool:
        """Take its steps, up to one that depends on what is not known yet. True if it took any."""
        steps, count = train.steps, len(train.steps)
        while steps:
            at_mm, _, _, what = steps[0]
            if isinstance(what, Stop):
                self.cost_s += train.call(what)
            elif isinstance(what, Corridor):
                if what not in self.firsts:
                    break
            else:
                corridor, rule = what
                leader = self.progress[corridor.runs[self.firsts[corridor]]]
                if not leader.has_passed(rule.after_mm):
                    break
                late_s = leader.time_s(rule.after_mm) + rule.later_s - train.needs_s(at_mm)
                if late_s > 0:
                    train.delay(at_mm, late_s)
                    self.losses_s[corridor] = self.losses_s.get(corridor, 0) + late_s
            heappop(steps)
        return len(steps) < count

    def _note_the_jam(self, stuck: list[Progress]) -> None:
        for train in stuck:
            self.cost_s += JAM_S
            what = train.steps[0][3]
            if not isinstance(what, Stop | Corridor):
                self.losses_s[what[0]] = JAM_S
