"""Moving block: each train's stop limit follows the safe rear of the train ahead."""

from dataclasses import dataclass

from railway._path import Path
from railway._stock import ROLLBACK_MM
from wayside._occupancy import Occupancy


@dataclass(slots=True)
class Authority:
    """The length of its path that one train holds. Only its own report ever frees any of it."""

    path: Path
    length_mm: int
    safe_rear_mm: int
    #: The middle of its last position interval.
    front_mm: int
    stop_limit_mm: int
    #: The stop limit; or further, while the train may be beyond it, or may hold a longer one.
    held_to_mm: int

    @classmethod
    def standing(cls, path: Path, length_mm: int, low_mm: int, high_mm: int) -> "Authority":
        """For a train that stands with its front between two distances, and may not move yet."""
        rear_mm = max(low_mm - length_mm - ROLLBACK_MM, 0)
        limit_mm = min(high_mm, path.length_mm)
        return cls(path, length_mm, rear_mm, (low_mm + high_mm) // 2, limit_mm, limit_mm)


class Authorities:
    """Every train that is on the track."""

    def __init__(self, margin_mm: int) -> None:
        self._margin_mm = margin_mm
        self._occupancy = Occupancy()
        self.by_train: dict[int, Authority] = {}

    def is_clear(self, wanted: Authority, margin_mm: int) -> bool:
        """Whether no train holds track within a margin of an authority."""
        from_mm = max(wanted.safe_rear_mm - margin_mm, 0)
        to_mm = min(wanted.held_to_mm + margin_mm, wanted.path.length_mm)
        return self._occupancy.free_until(wanted.path, from_mm, to_mm) == to_mm

    def put(self, train: int, authority: Authority) -> None:
        """Hold track for a train. It must be clear."""
        self.by_train[train] = authority
        self._occupancy.hold(train, authority.path, authority.safe_rear_mm, authority.held_to_mm)

    def hold_up_to(self, train: int, to_mm: int) -> None:
        """Hold more track, up to the next obstacle at most, without granting it."""
        held = self.by_train[train]
        if to_mm > held.held_to_mm:
            held.held_to_mm = self._occupancy.free_until(held.path, held.held_to_mm, to_mm)
            self.put(train, held)

    def remove(self, train: int) -> None:
        """Free the track of a train that is known to have been taken off it."""
        self.by_train.pop(train, None)
        self._occupancy.release(train)

    def locate(self, train: int, low_mm: int, high_mm: int, its_limit_mm: int | None) -> None:
        """Take a train's word on where its front is, and on the stop limit that it holds."""
        held = self.by_train[train]
        held.front_mm = (low_mm + high_mm) // 2
        if its_limit_mm is not None and its_limit_mm <= held.stop_limit_mm < held.held_to_mm:
            held.held_to_mm = max(held.stop_limit_mm, min(high_mm, held.held_to_mm))
            self.put(train, held)
        self.hold_up_to(train, high_mm)
        rear_mm = low_mm - held.length_mm - ROLLBACK_MM
        if rear_mm > held.safe_rear_mm:
            held.safe_rear_mm = rear_mm

    def free_to_mm(self, train: int, wanted_mm: int) -> int:
        """The furthest stop limit, up to `wanted_mm`, that keeps the margin to every obstacle."""
        held = self.by_train[train]
        looked_to_mm = max(wanted_mm + self._margin_mm, held.held_to_mm)
        free_mm = self._occupancy.free_until(held.path, held.held_to_mm, looked_to_mm)
        if free_mm < held.path.length_mm:
            free_mm -= self._margin_mm
        return min(free_mm, wanted_mm)

    def grant(self, train: int, limit_mm: int) -> None:
        """Move a stop limit on, as far as `free_to_mm` has allowed. It never moves back."""
        held = self.by_train[train]
        if limit_mm > held.stop_limit_mm:
            held.stop_limit_mm = limit_mm
            held.held_to_mm = max(held.held_to_mm, limit_mm)
        self.put(train, held)
