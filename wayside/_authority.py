"""Moving block: each train's stop limit follows the safe rear of the train ahead."""

from dataclasses import dataclass

from railway._path import Path
from wayside._occupancy import Occupancy

#: A train may roll back this far, so its safe rear lies this much behind its rear.
ROLLBACK_MM = 2_000


@dataclass(frozen=True)
class Entry:
    """A train to be put on the track, with its front between two distances along its path."""

    train: int
    path: Path
    length_mm: int
    front_min_mm: int
    front_max_mm: int


@dataclass(slots=True)
class Authority:
    """The length of its path that one train holds. Only its own report ever frees any of it."""

    path: Path
    length_mm: int
    safe_rear_mm: int
    stop_limit_mm: int
    #: The stop limit, or the front if the train says that it may be beyond that.
    held_to_mm: int


class Authorities:
    """Every train that is on the track."""

    def __init__(self, margin_mm: int) -> None:
        self._margin_mm = margin_mm
        self._occupancy = Occupancy()
        self.by_train: dict[int, Authority] = {}

    def admit(self, entry: Entry) -> bool:
        """Hold a place for a train, if no other train holds track within the margin of it."""
        path = entry.path
        rear_mm = max(entry.front_min_mm - entry.length_mm - ROLLBACK_MM, 0)
        front_mm = min(entry.front_max_mm, path.length_mm)
        clear_from_mm = max(rear_mm - self._margin_mm, 0)
        clear_to_mm = min(front_mm + self._margin_mm, path.length_mm)
        if entry.train in self.by_train:
            return False
        if self._occupancy.free_until(path, clear_from_mm, clear_to_mm) < clear_to_mm:
            return False
        self.by_train[entry.train] = Authority(path, entry.length_mm, rear_mm, front_mm, front_mm)
        self._occupancy.hold(entry.train, path, rear_mm, front_mm)
        return True

    def remove(self, train: int) -> None:
        """Free the track of a train that is known to have been taken off it."""
        self.by_train.pop(train, None)
        self._occupancy.release(train)

    def advance(self, train: int, front_min_mm: int, front_max_mm: int, wanted_mm: int) -> int:
        """Take a train's position, and move its stop limit on toward `wanted_mm`.

        Neither end of an authority ever moves back, so a late or repeated report does no harm.
        """
        held = self.by_train[train]
        path = held.path
        looked_to_mm = max(wanted_mm, front_max_mm) + self._margin_mm
        free_mm = self._occupancy.free_until(path, held.held_to_mm, looked_to_mm)
        reach_mm = free_mm if free_mm == path.length_mm else free_mm - self._margin_mm
        held.stop_limit_mm = max(held.stop_limit_mm, min(reach_mm, wanted_mm))
        held.held_to_mm = max(held.held_to_mm, held.stop_limit_mm, min(front_max_mm, free_mm))
        rear_mm = min(front_min_mm, held.held_to_mm) - held.length_mm - ROLLBACK_MM
        held.safe_rear_mm = max(held.safe_rear_mm, rear_mm)
        self._occupancy.hold(train, path, held.safe_rear_mm, held.held_to_mm)
        return held.stop_limit_mm
