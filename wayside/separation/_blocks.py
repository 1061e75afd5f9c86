"""Fixed blocks: what the track circuits show of a train, and of the track ahead of it."""

from bisect import bisect_right
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from railway._stock import ROLLBACK_MM
from railway._track import Layout, Route, Signalling, Wiring
from wayside.separation._authority import Authority

_ROUTES_KEPT = 1024


class Block(NamedTuple):
    """A track circuit on a route, and its input, which is high while it is clear."""

    from_mm: int
    to_mm: int
    line: int


class CircuitReading(NamedTuple):
    """What the circuits show for one train."""

    safe_rear_mm: int
    #: The block that its front is in, if any.
    front: Block | None
    #: The first beyond that which reads as occupied.
    obstacle: Block | None
    #: It must be on some circuit, and none shows it.
    is_missing: bool


class KnownFront(NamedTuple):
    """Places that a train's front is known to have reached: at all, and while it was whole."""

    reached_mm: int
    whole_mm: int
    #: As far as anyone knows. Its rear then follows wherever the circuits show its front.
    is_whole: bool
    #: A block from here on is not taken for the train's, unless those before it have shown it.
    beyond_mm: int


class Blocks:
    """A circuit that has failed reads as occupied. One that has lost its train reads as clear."""

    def __init__(self, layout: Layout, wiring: Wiring) -> None:
        self._layout, self._wiring = layout, wiring
        self.along = lru_cache(_ROUTES_KEPT)(self._along)
        #: For a route: where it has fixed blocks, and where their signals are only at balises.
        self.zones_mm = lru_cache(_ROUTES_KEPT)(self._zones_mm)

    def zone_at(self, route: Route, distance_mm: int) -> tuple[int, int] | None:
        """The ends of the fixed blocks around a distance, if it lies in some."""
        for from_mm, to_mm in self.zones_mm(route)[0]:
            if from_mm <= distance_mm < to_mm:
                return from_mm, to_mm
        return None

    def touches(self, held: Authority) -> bool:
        """Whether any of a holding lies in fixed blocks."""
        return any(
            from_mm <= held.held_to_mm and held.safe_rear_mm < to_mm
            for from_mm, to_mm in self.zones_mm(held.route)[0]
        )

    def block_at(self, route: Route, distance_mm: int) -> Block | None:
        """The block that holds a distance."""
        blocks = self.along(route)
        index = bisect_right(blocks, distance_mm, key=_start)
        return blocks[index - 1] if index and distance_mm < blocks[index - 1].to_mm else None

    def behind_mm(self, route: Route, rear_mm: int) -> int:
        """A safe rear, as a circuit knows it: the train may be anywhere in its block."""
        block = self.block_at(route, rear_mm + ROLLBACK_MM)
        return block.from_mm - ROLLBACK_MM if block else rear_mm

    def reported_rear_mm(self, route: Route, rear_mm: int) -> int:
        """How far a report by radio may move a safe rear: not into fixed blocks."""
        zone_mm = self.zone_at(route, rear_mm + ROLLBACK_MM)
        return zone_mm[0] - ROLLBACK_MM if zone_mm else rear_mm

    def next_told_mm(self, route: Route, front: Block) -> int:
        """How far a train in a block may have come before it is told of a change."""
        zones_mm = self.zones_mm(route)[1]
        if any(from_mm <= front.to_mm < to_mm for from_mm, to_mm in zones_mm):
            return (self.block_at(route, front.to_mm) or front).to_mm
        return front.to_mm

    def are_clear(self, wanted: Authority, inputs: int) -> bool:
        """Whether no circuit shows a train where one is to be put."""
        return all(inputs & block.line for block in self._under(wanted))

    def shows_front(self, held: Authority, front_mm: int, inputs: int) -> bool:
        """Whether the first circuit of a holding at or beyond a train's front reads as occupied."""
        first = next((block for block in self._under(held) if front_mm < block.to_mm), None)
        return first is not None and not inputs & first.line

    def whole(self, wanted: Authority) -> Authority:
        """A holding with all of each block that it touches, but for the next train's rollback."""
        if not (blocks := self._under(wanted)):
            return wanted
        return replace(
            wanted,
            safe_rear_mm=min(wanted.safe_rear_mm, blocks[0].from_mm),
            held_to_mm=max(wanted.held_to_mm, blocks[-1].to_mm - ROLLBACK_MM),
        )

    def read(
        self, held: Authority, length_mm: int, known: KnownFront, inputs: int
    ) -> CircuitReading:
        """A block is freed if it reads as clear, and the train is known to be beyond it as well."""
        blocks, rear_mm = self.along(held.route), held.safe_rear_mm
        first = bisect_right(blocks, rear_mm + ROLLBACK_MM, key=_end)
        occupied = [block for block in blocks[first:] if not inputs & block.line]
        within = [block for block in occupied if block.from_mm < held.held_to_mm]
        front = self._front(
            blocks, within, max(known.reached_mm, rear_mm + ROLLBACK_MM), length_mm, known.beyond_mm
        )
        shown_mm = front.from_mm if front and known.is_whole else 0
        left_mm = min(max(known.whole_mm, shown_mm), held.held_to_mm) - length_mm
        for block in blocks[first:]:
            has_left = inputs & block.line and block.to_mm <= left_mm
            if block.from_mm > rear_mm + ROLLBACK_MM or not has_left:
                break
            rear_mm = block.to_mm - ROLLBACK_MM
        beyond_mm = max(front.to_mm if front else 0, known.reached_mm + 1)
        obstacle = next((block for block in occupied if block.from_mm >= beyond_mm), None)
        zone_mm = self.zone_at(held.route, held.safe_rear_mm + ROLLBACK_MM)
        is_missing = not within and zone_mm is not None and held.held_to_mm <= zone_mm[1]
        return CircuitReading(rear_mm, front, obstacle, is_missing)

    def _under(self, held: Authority) -> list[Block]:
        return [
            block
            for block in self.along(held.route)
            if block.from_mm < held.held_to_mm and held.safe_rear_mm < block.to_mm
        ]

    def _front(
        self,
        blocks: list[Block],
        occupied: list[Block],
        front_mm: int,
        length_mm: int,
        beyond_mm: int,
    ) -> Block | None:
        """A train shows in one block after another. What shows out of turn is something else.

        It can show on both sides of track that has no circuit, if it is the longer. It can also
        skip blocks, while nobody looks or a circuit loses it, but only to where it may be by now.
        """
        front = next((block for block in occupied if block.to_mm > front_mm), None)
        if front is None:
            return occupied[-1] if occupied else None
        expected = blocks[bisect_right(blocks, front_mm, key=_end)]
        has_skipped_too_far = front.from_mm > expected.to_mm and front.from_mm >= beyond_mm
        if (expected.from_mm > front_mm and front != expected) or has_skipped_too_far:
            return None
        for block in blocks[blocks.index(front) + 1 :]:
            if block not in occupied or block.from_mm > front.to_mm + length_mm:
                break
            front = block
        return front

    def _along(self, route: Route) -> list[Block]:
        circuits = self._layout.circuits_along(route)
        return [Block(from_mm, to_mm, self._wiring.circuit(n)) for from_mm, to_mm, n in circuits]

    def _zones_mm(self, route: Route) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        zones_along = self._layout.zones_along
        by_balise = Signalling.ATS_P
        return zones_along(route, Signalling.FIXED, by_balise), zones_along(route, by_balise)


def _start(block: Block) -> int:
    return block.from_mm


def _end(block: Block) -> int:
    return block.to_mm
