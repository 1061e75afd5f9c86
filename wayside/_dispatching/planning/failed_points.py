"""Notices points that do not leave their lie, so that trains can be sent the way they lie."""

from collections.abc import Iterable, Sequence

from hal._journal import Journal
from railway._track import Points
from wayside._dispatching.services import Service
from wayside._panel import Panel
from wayside.interlocking._plan import Kind, Plan

#: Points have failed if they still show the other lie this long after a whole throw.
_LATE_MS = 2_000

#: They may have been mended by the time that no train has wanted them for this long.
_FORGOTTEN_MS = 600_000

#: The number of some points, and a lie.
_Throw = tuple[int, int]


class FailedPoints:
    """`points` are all those of the network."""

    def __init__(self, points: Sequence[Points], panel: Panel, journal: Journal) -> None:
        self._points, self._panel, self._journal = points, panel, journal
        self._wanted_since_ms: dict[_Throw, int] = {}
        self._failed_ms: dict[_Throw, int] = {}

    def look(self, now_ms: int, services: Iterable[Service]) -> None:
        """At all the points that routes have locked."""
        wanted = {
            (lock.resource[1], lock.setting): service.number
            for service in services
            for lock in service.route.locks
            if lock.resource[0] is Kind.POINTS and self._panel.lie_the_other_way(lock)
        }
        self._wanted_since_ms = {each: self._wanted_since_ms.get(each, now_ms) for each in wanted}
        for throw, since_ms in self._wanted_since_ms.items():
            points = self._points[throw[0]]
            if now_ms - since_ms >= points.throw_ms + _LATE_MS:
                if throw not in self._failed_ms:
                    detail = f"the points {points.id} do not move"
                    self._journal.note("points_failed", wanted[throw], detail)
                self._failed_ms[throw] = now_ms
        self._failed_ms = {
            throw: at_ms
            for throw, at_ms in self._failed_ms.items()
            if now_ms - at_ms < _FORGOTTEN_MS
        }

    def first_on(self, plan: Plan, from_mm: float) -> int | None:
        """The toe of the first points, from a distance on, that would fail a plan."""
        passages = plan.route.passages if self._failed_ms else ()
        failing = (p.toe_mm for p in passages if (p.points, p.lie) in self._failed_ms)
        return next((toe_mm for toe_mm in failing if from_mm <= toe_mm < plan.to_mm), None)
