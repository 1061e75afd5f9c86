"""Which moves a node of the map allows. The map says only that tracks meet there.

A train cannot turn sharply, so the tracks fall into two sides, and it runs from one to the other.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from railway._files.importers.osm.chains import SHARPEST_TURN, turn
from railway._files.importers.osm.reader import Tags
from railway._files.importers.osm.tags import diverging_kmh
from railway._files.importers.sketch import End, Sketch

#: Tracks that cross at more than this have no slip between them, whatever the tags say.
_WIDEST_SLIP = math.radians(45)

#: Over this much track, the straight branch of a switch can be told from the curved one.
FAR_BEARING_M = 30

#: Trains on two tracks that are this far apart do not touch.
_CLEAR_M = 4

#: A scenario can state no lower limit for points.
_LEAST_BRANCH_KMH = 5

#: What had to be guessed at a node, in the words of a note.
SINGLE_SLIP = "the curve of a single slip is taken to be the gentler of the two"
UNTYPED_SLIP = "a switch where two tracks cross is taken for a double slip"
UNTAGGED_CROSSING = "tracks that cross with no tag are taken for a diamond"
TOO_SHARP = "a track that meets the others too sharply ends at buffers"
MANY_TRACKS = "three or more tracks that cross are taken not to foul one another"


class Arm(NamedTuple):
    """A track that leaves a node: its bearing there and further on, and the way that it is on."""

    end: End
    bearing: float
    far_bearing: float
    way: int
    is_service: bool


def add_junction(sketch: Sketch, name: str, arms: list[Arm], tags: Tags) -> Counter[str]:
    """Join two or more tracks. Returns what had to be guessed."""
    guesses = Counter[str]()
    is_a_switch = tags.get("railway") == "switch"
    pairs = _straight_pairs(arms)
    a, b = _sides(arms, pairs[0]) if pairs else ([], [])
    is_a_crossing = len(arms) == 2 * len(pairs) == 4
    if is_a_crossing and (len(a) == len(b) or not is_a_switch):
        _add_crossing(sketch, name, pairs, tags, guesses)
    elif len(pairs) > 1 and not is_a_switch and len(arms) == 2 * len(pairs):
        guesses[MANY_TRACKS] += 1
        for one, other in pairs:
            sketch.add_junction(name, [one.end], [other.end])
    elif pairs:
        guesses[TOO_SHARP] += len(a) + len(b) < len(arms)
        kmh = diverging_kmh(tags)
        keys = {"kmh": max(kmh, _LEAST_BRANCH_KMH)} if kmh and len(arms) == 3 else {}
        keys |= _fouling(a, b)
        sketch.add_junction(name, _straightest_first(a, b), _straightest_first(b, a), **keys)
    else:
        guesses[TOO_SHARP] += 1
    return guesses


def _turn(one: Arm, other: Arm) -> float:
    return turn(one.bearing, other.bearing)


def _fouling(*sides: Sequence[Arm]) -> dict[str, float]:
    """Tracks that part sharply, as a tramway's do, come clear sooner than is usual.

    They are taken to curve apart, which takes longer than to part in straight lines.
    """
    pairs = (pair for side in sides for pair in combinations(side, 2))
    angle = min((math.pi - turn(a.far_bearing, b.far_bearing) for a, b in pairs), default=0)
    apart_m = 2 * FAR_BEARING_M * math.sin(angle / 2)
    if apart_m <= _CLEAR_M:
        return {}
    return {"fouling_m": math.ceil(FAR_BEARING_M * math.sqrt(_CLEAR_M / apart_m))}


def _straight_pairs(arms: list[Arm]) -> list[tuple[Arm, Arm]]:
    """Each arm with the one that lies most nearly opposite, the straightest pair first."""
    if len(arms) == 4:  # where the angle is small, only the order around the node can be trusted
        ring = sorted(arms, key=lambda arm: arm.bearing)
        opposite = sorted(((ring[0], ring[2]), (ring[1], ring[3])), key=lambda pair: _turn(*pair))
        if _turn(*opposite[1]) <= SHARPEST_TURN:
            return opposite
    pairs, paired = [], set[Arm]()
    for pair in sorted(combinations(arms, 2), key=lambda pair: _turn(*pair)):
        if _turn(*pair) <= SHARPEST_TURN and paired.isdisjoint(pair):
            pairs.append(pair)
            paired.update(pair)
    return pairs


def _sides(arms: list[Arm], straight: tuple[Arm, Arm]) -> tuple[list[Arm], list[Arm]]:
    """An arm is on the side of one of a pair if a train can reach it from the other."""
    a, b = ([arm for arm in arms if _turn(arm, far) <= SHARPEST_TURN] for far in straight[::-1])
    return a, [arm for arm in b if arm not in a]


def _straightest_first(side: list[Arm], others: list[Arm]) -> list[End]:
    """A siding or a crossover is the reverse branch, even where the running line curves."""

    def rank(arm: Arm) -> tuple[bool, float]:
        return arm.is_service, min(turn(arm.far_bearing, other.far_bearing) for other in others)

    return [arm.end for arm in sorted(side, key=rank)]


def _add_crossing(
    sketch: Sketch, name: str, pairs: list[tuple[Arm, Arm]], tags: Tags, guesses: Counter[str]
) -> None:
    (a1, b1), (a2, b2) = pairs
    if _turn(a1, a2) < _turn(a1, b2):
        a2, b2 = b2, a2
    kind = tags.get("railway:switch")
    if tags.get("railway") != "switch" or min(_turn(a1, b2), _turn(a2, b1)) > _WIDEST_SLIP:
        kind = "diamond"
        guesses[UNTAGGED_CROSSING] += tags.get("railway") != "railway_crossing"
    elif kind == "single_slip":
        # A way that is drawn through the curve shows which it is.
        curves = [(one.way != other.way, _turn(one, other)) for one, other in ((a1, b2), (a2, b1))]
        guesses[SINGLE_SLIP] += curves[0][0] == curves[1][0]
        if curves[1] < curves[0]:
            a1, b1, a2, b2 = a2, b2, a1, b1
    else:
        guesses[UNTYPED_SLIP] += kind != "double_slip"
        kind = "double_slip"
    sketch.add_crossing(
        name, kind, (a1.end, a2.end), (b1.end, b2.end), **_fouling((a1, a2), (b1, b2))
    )
