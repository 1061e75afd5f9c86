"""Refuses bad arguments to the public calls, each by its name."""

from railway._builders.line import Path, path_of, starts_at_points
from railway._errors import InputError
from railway._stock import ROLLBACK_MM


def check_span(path: Path, **ends_mm: int) -> None:
    """Refuse places, by their names, that are not whole distances on a path in rising order."""
    path_of(path)
    least_mm = path.from_mm
    for name, at_mm in ends_mm.items():
        if not isinstance(at_mm, int) or not least_mm <= at_mm <= path.to_mm:
            cause = f"must be a whole number from {least_mm} to {path.to_mm}, not {at_mm!r}"
            raise InputError("", name, cause)
        least_mm = at_mm


def check_whole(**values: int) -> None:
    """Refuse distances and times, by their names, that are not whole numbers."""
    for name, value in values.items():
        if not isinstance(value, int):
            raise InputError("", name, f"must be a whole number, not {value!r}")


def check_interval(front_min_mm: int, front_max_mm: int) -> None:
    """Refuse a position whose ends are not whole, or are the wrong way round."""
    check_whole(front_min_mm=front_min_mm, front_max_mm=front_max_mm)
    if front_min_mm > front_max_mm:
        raise InputError("", "front_min_mm", "is beyond front_max_mm")


def check_length(**lengths_mm: int) -> None:
    """Refuse lengths, by their names, that are not whole or are negative."""
    for name, length_mm in lengths_mm.items():
        if not isinstance(length_mm, int) or length_mm < 0:
            raise InputError("", name, f"must be a whole number from 0 on, not {length_mm!r}")


def check_standing(
    path: Path, length_mm: int, front_min_mm: int, front_max_mm: int, margin_mm: int
) -> None:
    """Refuse a place at which a train, its rollback and its margin would not all be on a path."""
    check_length(length_mm=length_mm)
    check_span(path, front_min_mm=front_min_mm, front_max_mm=front_max_mm)
    least_mm = path.from_mm + length_mm + starts_at_points(path) * (ROLLBACK_MM + margin_mm)
    if front_min_mm < least_mm:
        cause = f"must be at least {least_mm}, for the rear to be clear of the path's start"
        raise InputError("", "front_min_mm", cause)
