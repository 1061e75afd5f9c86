"""Lays the track out for drawing: each position gets a place on one axis, and each track a row.

A line is its own axis. A network is unrolled from its first edge, so a ring ends where it began.
"""

from collections import deque
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hil._recording import Floats, chainage_of

#: So much is drawn of the track beyond an open end.
_OUTSIDE_M = 300.0


class Schematic:
    """Tracks go by their numbers in the recording's header."""

    def __init__(self, header: dict[str, Any]) -> None:
        self._header, self._graph = header, header.get("network")
        position_m, count = chainage_of(header).position_m, len(header["tracks"])
        self.numbers = {name: number for number, (name, *_) in enumerate(header["tracks"])}
        self._ends_m = [[position_m(low), position_m(high)] for _, low, high in header["tracks"]]
        self._zeros_m, self._signs, self.rows = np.zeros(count), np.ones(count), list(range(count))
        if self._graph:
            for edge in self._graph["outside"]:
                self._ends_m[edge][1] = _OUTSIDE_M
            self._unroll(self._graph["nodes"])

    def x_m(self, track: ArrayLike, position_m: ArrayLike) -> Floats:
        """Where some positions on some tracks are drawn."""
        numbers = np.asarray(track)
        drawn_m: Floats = self._zeros_m[numbers] + self._signs[numbers] * np.asarray(position_m)
        return drawn_m

    def at_m(self, track: str | None, position_m: float) -> float:
        """The same for one position. On a line it needs no track."""
        return float(self.x_m(self.numbers[track] if track else 0, position_m))

    def stations(self) -> list[tuple[str, float]]:
        """Each once."""
        if self._graph:
            found = {
                name: self.at_m(track, mm / 1000)
                for name, track, _, mm in self._graph["stations"][::-1]
            }
            return sorted(found.items(), key=lambda station: station[1])
        position_m = chainage_of(self._header).position_m
        return [(name, position_m(at_mm)) for name, at_mm, *_ in self._header["line"]["stations"]]

    def drawing(self) -> dict[str, Any]:
        """What the page's script draws. A link is from a place and a row to another."""
        header, position_m = self._header, chainage_of(self._header).position_m
        tracks = [
            (name, *self.x_m(number, self._ends_m[number]).tolist(), self.rows[number])
            for name, number in self.numbers.items()
        ]
        if self._graph:
            places_m = [at_m for _, *ends_m, _ in tracks for at_m in ends_m]
            ends_m = [min(places_m), max(places_m)]
            points = [(each["id"], *self._link(*each["branches"])) for each in header["points"]]
            joints = [self._link(a[0], b[0]) for _, _, (a, b) in self._graph["nodes"]]
            joints += [
                self._link(a[1], b[1])
                for _, kind, (a, b) in self._graph["nodes"]
                if kind == "diamond"
            ]
            crossings_m = [
                self.at_m(track, mm / 1000) for (track, mm), *_ in self._graph["crossings"]
            ]
        else:
            ends_m, joints = [position_m(0), position_m(header["line"]["length_mm"])], []
            points = [
                (each["id"], at_m, self.numbers[each["track"]], at_m, self.numbers[each["branch"]])
                for each in header["points"]
                for at_m in [position_m(each["at_mm"])]
            ]
            crossings_m = [position_m(at_mm) for at_mm in header["crossings_mm"]]
        parts = {"tracks": tracks, "points": points, "joints": joints, "crossings_m": crossings_m}
        return parts | {
            "ends_m": ends_m,
            "stations": self.stations(),
            "is_graph": bool(self._graph),
        }

    def _link(self, one: list[int], other: list[int]) -> tuple[float, int, float, int]:
        return self._start_m(one), self.rows[one[0]], self._start_m(other), self.rows[other[0]]

    def _start_m(self, leg: list[int]) -> float:
        edge, sign = leg
        return float(self.x_m(edge, self._ends_m[edge][sign < 0]))

    def _unroll(self, nodes: list[Any]) -> None:
        """Straight on comes first, so that a main line keeps its row."""
        at_start = {
            tuple(leg): (sides, side)
            for _, _, sides in nodes
            for side in (0, 1)
            for leg in sides[side]
        }
        taken: list[list[tuple[float, float]]] = []
        done: set[int] = set()
        for first in (edge for edge in range(len(self.rows)) if edge not in done):
            todo = deque([([first, 1], 0.0, 1, len(taken))])
            while todo:
                (edge, sign), start_m, heading, row = todo.popleft()
                if edge in done:
                    continue
                done.add(edge)
                self._signs[edge] = sign * heading
                self._zeros_m[edge] = start_m - sign * heading * self._ends_m[edge][sign < 0]
                ends_m = sorted(self.x_m(edge, self._ends_m[edge]))
                row = self.rows[edge] = _free_row(taken, row, *ends_m)
                for own in (leg for leg in ([edge, 1], [edge, -1]) if tuple(leg) in at_start):
                    sides, side = at_start[tuple(own)]
                    beside, across = sides[side], sides[1 - side]
                    away, at_m = own[1] * int(self._signs[edge]), self._start_m(own)
                    straight = across[min(beside.index(own), len(across) - 1)]
                    todo.appendleft((straight, at_m, -away, row))
                    todo += [(leg, at_m, -away, row + 1) for leg in across]
                    todo += [(leg, at_m, away, row + 1) for leg in beside]


def _free_row(taken: list[list[tuple[float, float]]], row: int, low_m: float, high_m: float) -> int:
    """The first from some row on that has room for a track, which is then put there."""
    while row < len(taken) and any(
        low < high_m - 1 and low_m + 1 < high for low, high in taken[row]
    ):
        row += 1
    taken += [[] for _ in range(row + 1 - len(taken))]
    taken[row].append((low_m, high_m))
    return row
