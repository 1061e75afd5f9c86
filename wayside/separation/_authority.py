"""Each train's stop limit follows the safe rear of the train ahead."""

from dataclasses import dataclass

from hal.radio import PositionReport
from railway._stock import ROLLBACK_MM
from railway._track import Layout, Route
from wayside.separation._occupancy import Occupancy


@dataclass(slots=True)
class Authority:
    """The length of its route that one train holds."""

    train: int
    route: Route
    safe_rear_mm: int
    stop_limit_mm: int
    #: The stop limit; or further, while the train may be beyond it, or may hold a longer one.
    held_to_mm: int
    #: It reports a place outside this, and may be anywhere that it has locked.
    is_astray: bool = False

    @classmethod
    def standing(cls, train: int, route: Route, rear_mm: int, front_mm: int) -> "Authority":
        """For a train that stands between two distances, and may not move yet."""
        limit_mm = min(front_mm, route.to_mm)
        return cls(train, route, max(rear_mm - ROLLBACK_MM, route.from_mm), limit_mm, limit_mm)

    def is_behind(self, front_max_mm: int, length_mm: int) -> bool:
        """Whether a reported train would have its rear in track that it has given up."""
        return front_max_mm < self.safe_rear_mm + length_mm

    def is_beyond(self, front_min_mm: int) -> bool:
        """Whether a reported train has surely passed its stop limit."""
        return front_min_mm > self.stop_limit_mm


def whole_at_mm(report: PositionReport) -> int:
    """The least that its front was, when the train was last known to be whole."""
    return 0 if report.has_parted else max(report.front_min_mm - report.unconfirmed_mm, 0)


def safe_rear_mm(front_min_mm: int, length_mm: int) -> int:
    """The place behind which a reported train cannot be, even if it rolls back."""
    return front_min_mm - length_mm - ROLLBACK_MM


class Authorities:
    """Keeps the occupancy in step with every authority."""

    def __init__(self, layout: Layout) -> None:
        self._occupancy = Occupancy(layout)

    def is_clear(self, wanted: Authority, margin_mm: int) -> bool:
        """Whether no train holds track within a margin of an authority."""
        from_mm = max(wanted.safe_rear_mm - margin_mm, wanted.route.from_mm)
        to_mm = min(wanted.held_to_mm + margin_mm, wanted.route.to_mm)
        return self._occupancy.free_until(wanted.route, from_mm, to_mm) == to_mm

    def put(self, held: Authority) -> None:
        """Hold track for a train. It must be clear, or the train's already."""
        self._occupancy.hold(held.train, held.route, held.safe_rear_mm, held.held_to_mm)

    def remove(self, held: Authority) -> None:
        """Free the track of a train that is known to have been taken off it."""
        self._occupancy.release(held.train)

    def hold_up_to(self, held: Authority, to_mm: int) -> None:
        """Hold more track, up to the next obstacle at most, without granting it."""
        if to_mm > held.held_to_mm:
            held.held_to_mm = self._occupancy.free_until(held.route, held.held_to_mm, to_mm)
            self.put(held)

    def trim(self, held: Authority, front_max_mm: int) -> None:
        """The train has shown that it holds no more than its stop limit."""
        if held.stop_limit_mm < held.held_to_mm:
            held.held_to_mm = max(held.stop_limit_mm, min(front_max_mm, held.held_to_mm))
            self.put(held)

    def obstacle_mm(self, held: Authority, within_mm: int) -> int | None:
        """Where the next train's holding begins, if that is short of a distance."""
        within_mm = min(max(within_mm, held.held_to_mm), held.route.to_mm)
        free_mm = self._occupancy.free_until(held.route, held.held_to_mm, within_mm)
        return free_mm if free_mm < within_mm else None

    def grant(self, held: Authority, limit_mm: int) -> None:
        """Move a stop limit on, over track that is free. It never moves back."""
        if limit_mm > held.stop_limit_mm:
            held.stop_limit_mm = limit_mm
            held.held_to_mm = max(held.held_to_mm, limit_mm)
        self.put(held)
