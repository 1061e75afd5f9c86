"""Trains that may not stop at their stop limits, and where the others must halt because of them."""

from collections.abc import Iterator
from typing import NamedTuple

from hal.radio import PositionReport
from railway._track import Layout, Leg, Stretch
from wayside.separation._authority import Authority

#: A train that slides is taken to slow by no more than the one at Stonegate did in 2010, and to run
#: no further than the second figure.
_SLIDING_MM_S2 = 80
_FURTHEST_MM = 6_000_000


class _Danger(NamedTuple):
    """Track that a train may run onto, and its direction there; or 0 if it only fouls that."""

    stretch: Stretch
    sign: int


class Overruns:
    """A danger lasts until a report says that it is over, or the train is taken off."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.by_train: dict[int, list[_Danger]] = {}

    def take(self, held: Authority, report: PositionReport) -> bool:
        """Take a report, whether or not it is believed. True if that changes any danger."""
        before = self.by_train.pop(held.train, None)
        if report.may_overrun or held.is_beyond(report.front_min_mm):
            stop_mm = report.front_max_mm + report.speed_max_mm_s**2 // (2 * _SLIDING_MM_S2)
            ahead = list(self._ahead(held, min(stop_mm - held.stop_limit_mm, _FURTHEST_MM)))
            self.by_train[held.train] = [*ahead, *self._fouled(ahead)]
        return before != self.by_train.get(held.train)

    def endanger(self, held: Authority) -> bool:
        """Whether any danger touches a holding."""
        return any(
            from_mm <= held.held_to_mm and held.safe_rear_mm <= to_mm
            for dangers in self.by_train.values()
            for stretch, _ in dangers
            for from_mm, to_mm in held.route.extents(stretch)
        )

    def halts_mm(self, held: Authority, front_mm: int) -> Iterator[int]:
        """Where a train would run into danger. One that runs on ahead of it is best left to."""
        for number, dangers in self.by_train.items():
            met = [
                (from_mm, to_mm, sign == held.route.piece_at(to_mm).sign)
                for stretch, sign in (dangers if number != held.train else ())
                for from_mm, to_mm in held.route.extents(stretch)
                if to_mm > held.safe_rear_mm
            ]
            if not any(is_alike and from_mm < front_mm for from_mm, _, is_alike in met):
                yield from (max(mm, held.safe_rear_mm) for mm, to_mm, _ in met if to_mm > front_mm)

    def _ahead(self, held: Authority, beyond_mm: int) -> Iterator[_Danger]:
        """Every way on from a stop limit. Points there are not locked for it, and can move."""
        network, index = self._layout.network, held.route.index_at(held.stop_limit_mm - 1)
        behind_mm = held.stop_limit_mm - held.route.ends_mm[index][0]
        coming, reached = (
            [(held.route.legs[index], behind_mm, behind_mm + beyond_mm)],
            dict[Leg, int](),
        )
        while coming:
            leg, from_mm, to_mm = coming.pop()
            length_mm = network.edges[leg.edge].length_mm
            if to_mm > reached.get(leg, from_mm):
                reached[leg] = to_mm
                yield _Danger(*network.side(leg, from_mm, min(to_mm, length_mm)))
                coming += [(link.leg, 0, to_mm - length_mm) for link in network.onward(leg)]

    def _fouled(self, ahead: list[_Danger]) -> Iterator[_Danger]:
        for (track, low_mm, high_mm), _ in ahead:
            for stretch, foul in self._layout.foulings.by_track.on.get(track, ()):
                if stretch.low_mm < high_mm and low_mm < stretch.high_mm:
                    yield _Danger(foul.beside.stretch, 0)
