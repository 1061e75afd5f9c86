"""Moving block alone, in plain values."""

from dataclasses import dataclass

from railway import InputError, Line, Path
from railway._builders import (
    check_interval,
    check_length,
    check_standing,
    check_whole,
    layout_of,
    route_of,
)
from wayside.separation._authority import Authorities, Authority, safe_rear_mm


@dataclass(frozen=True, kw_only=True)
class Holding:
    """The length of its path that is one train's: from its safe rear to its stop limit."""

    safe_rear_mm: int
    stop_limit_mm: int


@dataclass
class _Train:
    held: Authority
    length_mm: int


class Separation:
    """Keeps each train's stop limit `margin_mm` short of all that other trains hold or foul.

    Trains go by their numbers, and each one's places are distances along its own path. It knows
    nothing of points: ask for no more than an `Interlocking` allows.
    """

    def __init__(self, line: Line, *, margin_mm: int = 20_000) -> None:
        check_length(margin_mm=margin_mm)
        self._layout = layout_of(line)
        self._margin_mm = margin_mm
        self._authorities = Authorities(self._layout)
        self._trains: dict[int, _Train] = {}

    def admit(
        self, train: int, path: Path, length_mm: int, front_min_mm: int, front_max_mm: int
    ) -> bool:
        """Put a standing train on the track. False if another holds track within the margin."""
        if train in self._trains:
            raise InputError("", "train", f"{train!r} is on the track already")
        route = route_of(path, self._layout)
        check_standing(path, length_mm, front_min_mm, front_max_mm, self._margin_mm)
        held = Authority.standing(train, route, front_min_mm - length_mm, front_max_mm)
        if is_clear := self._authorities.is_clear(held, self._margin_mm):
            self._authorities.put(held)
            self._trains[train] = _Train(held, length_mm)
        return is_clear

    def report(self, train: int, front_min_mm: int, front_max_mm: int) -> bool:
        """Take the position of a train that is whole, and free the track behind it.

        False if that place is outside what it holds. Nothing is freed then, and its stop limit
        stays where it is until it reports a place that can be believed.
        """
        known = self._known(train)
        check_interval(front_min_mm, front_max_mm)
        held, length_mm = known.held, known.length_mm
        held.is_astray = held.is_behind(front_max_mm, length_mm) or held.is_beyond(front_min_mm)
        if not held.is_astray:
            self._authorities.trim(held, front_max_mm)
            held.safe_rear_mm = max(held.safe_rear_mm, safe_rear_mm(front_min_mm, length_mm))
        self._authorities.hold_up_to(held, front_max_mm)
        self._authorities.put(held)
        return not held.is_astray

    def extend(self, train: int, to_mm: int) -> int:
        """Move a train's stop limit on toward a distance, and return it. It never moves back."""
        known = self._known(train)
        check_whole(to_mm=to_mm)
        held, to_mm = known.held, min(to_mm, known.held.route.to_mm)
        if not held.is_astray:
            obstacle_mm = self._authorities.obstacle_mm(held, to_mm + self._margin_mm)
            free_mm = to_mm if obstacle_mm is None else obstacle_mm - self._margin_mm
            self._authorities.grant(held, min(to_mm, free_mm))
        return held.stop_limit_mm

    def holding(self, train: int) -> Holding:
        """What a train holds now."""
        held = self._known(train).held
        return Holding(safe_rear_mm=held.safe_rear_mm, stop_limit_mm=held.stop_limit_mm)

    def remove(self, train: int) -> None:
        """Free all the track of a train that has been taken off it."""
        self._authorities.remove(self._known(train).held)
        del self._trains[train]

    def _known(self, train: int) -> _Train:
        if train not in self._trains:
            raise InputError("", "train", f"{train!r} is not on the track")
        return self._trains[train]
