"""Where two trains need the same track. On each such *corridor*, one goes first throughout."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from railway._track import Route
from wayside._dispatching.planning.runs import Claim, Run
from wayside._dispatching.route_setting import is_due_before
from wayside.interlocking._plan import Kind, Resource

#: Beyond the margin, a train is kept this far behind the true rear of another.
_DOUBT_MM = 10_000

#: From the end of a throw until a stop limit passes the points.
_PROVING_S = 1.5

Pair = tuple[Claim, Claim]
Key = tuple[int, int, Resource, int]


class Rule(NamedTuple):
    """The second train passes `at_mm` at least `later_s` after the first passes `after_mm`."""

    at_mm: int
    after_mm: int
    later_s: float


class Spacing(NamedTuple):
    """How closely the signalling lets one train follow another."""

    margin_mm: int
    behind_mm: Callable[[Route, int], int]


class Corridor:
    """`pairs` are the two runs' claims on it, in the order of the first run's."""

    def __init__(self, runs: tuple[Run, Run], pairs: list[Pair], spacing: Spacing) -> None:
        self.runs, self._pairs, self._spacing = runs, pairs, spacing
        #: For each run, its first claim there.
        self.entries = [min(pair[side] for pair in pairs) for side in (0, 1)]
        self.last_mm = [max(pair[side].from_mm for pair in pairs) for side in (0, 1)]
        #: It names the corridor from one plan to the next, since trains leave its far end last.
        ours = pairs[-1][0]
        self.key: Key = (
            runs[0].service.number,
            runs[1].service.number,
            ours.lock.resource,
            ours.trip,
        )
        self._rules: dict[int, list[Rule]] = {}
        are_in = [
            entry.trip == 0 and entry.from_mm < run.routed_to_mm
            for entry, run in zip(self.entries, runs, strict=True)
        ]
        following = [p for p in pairs if _is_following(p) and p[0].trip == p[1].trip == 0]
        #: Both are in it already, and face each other.
        self.is_jammed = all(are_in) and not following
        #: The side that must go first, if that is settled.
        self.first: int | None = None
        if all(are_in) and following:
            gaps_mm = [
                claim.to_mm - run.front_mm for claim, run in zip(following[0], runs, strict=True)
            ]
            self.first = int(gaps_mm[1] < gaps_mm[0])
        elif any(are_in):
            self.first = are_in.index(True)
        elif following:
            self.first = self._by_the_timetable()

    def rules(self, first: int) -> list[Rule]:
        """If the run on one side goes first. None of them follows from one before it."""
        if first not in self._rules:
            leader, kept = self.runs[first], list[Rule]()
            for rule in sorted(each for pair in self._pairs for each in self._of(pair, first)):
                is_new = (
                    not kept or rule.after_mm > kept[-1].after_mm or rule.later_s > kept[-1].later_s
                )
                if is_new and rule.after_mm >= leader.front_mm:
                    kept.append(rule)
            self._rules[first] = kept
        return self._rules[first]

    def _by_the_timetable(self) -> int | None:
        for side in (0, 1):
            plans = [self.runs[n].trips[self.entries[n].trip].plan for n in (side, 1 - side)]
            gates_mm = self.entries[side].lock.from_mm, self.entries[1 - side].lock.from_mm
            if is_due_before(plans[0], plans[1], gates_mm):
                return side
        return None

    def _of(self, pair: Pair, first: int) -> Iterator[Rule]:
        ahead, behind = pair[first], pair[1 - first]
        leader, follower = self.runs[first], self.runs[1 - first]
        kind, number = ahead.lock.resource
        if ahead.lock.setting != behind.lock.setting:
            network = leader.plans[0].route.network
            later_s = (
                network.points[number].throw_ms / 1000 + _PROVING_S if kind is Kind.POINTS else 0
            )
            yield Rule(behind.from_mm, ahead.free_mm, later_s)
        elif kind is Kind.SECTION:
            gap_mm = leader.length_mm + self._spacing.margin_mm + _DOUBT_MM
            shift_mm, trip = behind.to_mm - ahead.to_mm - gap_mm, follower.trips[behind.trip]
            places_mm = [behind.from_mm, behind.to_mm, follower.front_mm]
            places_mm += (stop.at_mm - 1 for stop in follower.stops)
            places_mm += (
                mm + 1 + shift_mm for mm in (leader.front_mm, *(s.at_mm for s in leader.stops))
            )
            for at_mm in places_mm:
                if max(behind.from_mm, follower.front_mm) <= at_mm <= min(behind.to_mm, trip.to_mm):
                    held_mm = self._spacing.behind_mm(trip.plan.route, at_mm - trip.shift_mm)
                    after_mm = min(at_mm - shift_mm, leader.trips[ahead.trip].to_mm + 1)
                    yield Rule(max(held_mm + trip.shift_mm, behind.from_mm), after_mm, 0)


def corridors(one: Run, other: Run, spacing: Spacing) -> list[Corridor]:
    """Claims belong to one corridor if they touch on both runs."""
    shared = one.claims.keys() & other.claims.keys()
    chains: list[list[Pair]] = []
    for pair in sorted(
        (a, b) for each in shared for a in one.claims[each] for b in other.claims[each]
    ):
        touching = [chain for chain in chains if any(_touch(pair, each) for each in chain[-4:])]
        for chain in touching:
            chains.remove(chain)
        chains.append([*sorted(each for chain in touching for each in chain), pair])
    return [Corridor((one, other), chain, spacing) for chain in chains]


def _is_following(pair: Pair) -> bool:
    return pair[0].lock.resource[0] is Kind.SECTION and pair[0].lock.setting == pair[1].lock.setting


def _touch(one: Pair, other: Pair) -> bool:
    return all(
        a.from_mm <= min(b.to_mm, b.free_mm) and b.from_mm <= min(a.to_mm, a.free_mm)
        for a, b in zip(one, other, strict=True)
    )
