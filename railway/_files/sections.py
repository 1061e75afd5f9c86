"""Rows that mark where sections of a line start, checked in one way for every format."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from railway._errors import InputError
from railway._track import MAX_KMH, MAX_LENGTH_M, MAX_PERMILLE, Chainage, Steps

#: No train could keep to less and still be told from one that stands.
MIN_KMH = 1


class Row(NamedTuple):
    """The start of a section, with its key in the file and the endings that name its parts."""

    key: str
    position_m: float
    value: float = 0
    position_key: str = ""
    value_key: str = ""


class Sections:
    """Turns the rows of one file into steps along a line."""

    def __init__(self, file: Path, chainage: Chainage) -> None:
        self._file = file
        self._chainage = chainage

    def distances_mm(self, rows: Iterable[Row]) -> list[int]:
        """How far along the line each row is. Each must lie beyond the one before."""
        distances: list[int] = []
        for row in rows:
            reach_m = max(abs(row.position_m), abs(row.position_m - self._chainage.origin_m))
            if reach_m > MAX_LENGTH_M:
                raise self._misplaced(row, f"positions and lengths end at {MAX_LENGTH_M} m")
            distance_mm = self._chainage.distance_mm(row.position_m)
            if distances and distance_mm <= distances[-1]:
                raise self._misplaced(row, f"{row.position_m:g} m is not beyond the row before it")
            distances.append(distance_mm)
        return distances

    def limits(self, rows: list[Row], length_mm: int) -> Steps:
        """Speed limits in km/h. The first must hold from the start of the line."""
        steps = self._steps(rows, length_mm, (MIN_KMH, MAX_KMH), "km/h")
        if not steps or steps[0][0] > 0:
            start_m = self._chainage.origin_m
            raise self._misplaced(rows[0], f"the first speed limit must start at {start_m:g} m")
        return Steps.of(steps)

    def gradients(self, rows: list[Row], length_mm: int) -> Steps:
        """Gradients in ‰. The line is level up to the first."""
        steps = self._steps(rows, length_mm, (-MAX_PERMILLE, MAX_PERMILLE), "‰")
        return Steps.of([(0, 0.0), *steps])

    def _steps(
        self, rows: list[Row], length_mm: int, bounds: tuple[int, int], unit: str
    ) -> list[tuple[int, float]]:
        low, high = bounds
        for row in rows:
            if not low <= row.value <= high:
                cause = f"must be from {low} to {high} {unit}, not {row.value:g}"
                raise InputError(self._file, row.key + row.value_key, cause)
        placed = zip(self.distances_mm(rows), rows, strict=True)
        return [(max(at_mm, 0), row.value) for at_mm, row in placed if at_mm < length_mm]

    def _misplaced(self, row: Row, cause: str) -> InputError:
        return InputError(self._file, row.key + row.position_key, cause)
