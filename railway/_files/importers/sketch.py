"""A network as an importer finds it, and the `[network]` table that comes of that.

A source's track may be one that no edge can be: too long, a loop from one node back to it, or
with buffers along it. It is then cut into several edges. A junction that no node can be is built
from several points.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, NamedTuple

from railway._errors import InputError
from railway._tables import counted, note
from railway._track import MAX_EDGE_M, MAX_EDGES, Steps
from railway._units import milli

#: No edge is shorter. The points that stand for one junction are this far apart.
LEAST_EDGE_MM = 1_000

_LEVEL = Steps((0,), (0.0,))


class End(NamedTuple):
    """Of a track: its start, at position 0, or its other end."""

    track: str
    is_start: bool


@dataclass
class Track:
    """A length of track between two junctions, or ends."""

    length_mm: int
    limits_kmh: Steps
    gradients_permille: Steps = _LEVEL
    direction: Literal["up", "down"] | None = None
    signals_mm: list[int] = field(default_factory=list)
    #: Buffers that stand along it, and divide it.
    buffers_mm: list[int] = field(default_factory=list)


class Stop(NamedTuple):
    """Where a train stops at a station. It may have a latitude and a longitude."""

    track: str
    at_mm: int
    on_the_globe: tuple[float, float] | None = None


class Voltage(NamedTuple):
    """That of the wire over a stretch."""

    track: str
    low_mm: int
    high_mm: int
    name: str


class ImportedNetwork(NamedTuple):
    """`table` has the keys of `[network]`."""

    table: dict[str, Any]
    voltages: list[Voltage]


class _Part(NamedTuple):
    edge: str
    from_mm: int
    to_mm: int


class Sketch:
    """Add the tracks first. An end that is joined to nothing is buffers."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self.tracks: dict[str, Track] = {}
        self.stations: dict[str, list[Stop]] = {}
        self.voltages: list[Voltage] = []
        self._nodes: dict[str, dict[str, Any]] = {}
        self._node_at: dict[End, str] = {}
        self._parts: dict[str, list[_Part]] = {}
        self._edge_names = set[str]()
        self._suffixes = Counter[str]()

    def is_joined(self, end: End) -> bool:
        """Whether a node is there yet."""
        return end in self._node_at

    def add_open_end(self, name: str, end: End) -> None:
        """Trains can come in there, and run out."""
        self._add_node(name, [end], {"kind": "open"})

    def add_crossing(
        self, name: str, kind: str, a: Sequence[End], b: Sequence[End], **keys: float
    ) -> None:
        """A diamond or a slip. The first of `a` runs straight on to the first of `b`."""
        self._add_node(name, [*a, *b], {"kind": kind, "a": list(a), "b": list(b), **keys})

    def add_junction(self, name: str, a: Sequence[End], b: Sequence[End], **keys: float) -> None:
        """Each of one side leads to each of the other. The straightest of a side comes first."""
        a, b = sorted((a, b), key=len)
        if len(b) == 1:
            self._add_node(name, [*a, *b], {"kind": "joint"})
        elif len(a) == 1 and len(b) == 2:
            legs = {"kind": "points", "toe": a[0], "normal": b[0], "reverse": b[1]}
            self._add_node(name, [*a, *b], legs | keys)
        else:
            start, end = self._add_link(name, (*a, *b))
            first, then = ([start], b) if len(a) > 1 else ([start, b[-1]], b[:-1])
            self.add_junction(name, a, first, **keys)
            self.add_junction(name, [end], then, **keys)

    def finish(self) -> ImportedNetwork:
        """Also notes what was read."""
        if len(self.tracks) > MAX_EDGES:
            cause = f"has {len(self.tracks):,} lengths of track, and {MAX_EDGES:,} is the most"
            raise InputError(self._file, "", cause)
        self._edge_names = set(self.tracks)
        edges = [edge for name in self.tracks for edge in self._edges(name)]
        nodes = [
            {"id": name} | {key: self._written(value) for key, value in keys.items()}
            for name, keys in self._nodes.items()
            if keys["kind"] not in ("joint", "buffers")
        ]
        stations = [
            {"name": name, "platforms": self._platforms(stops)}
            for name, stops in self.stations.items()
        ]
        self._note_what_was_read(edges, nodes)
        voltages = [
            Voltage(edge, max(low_mm - from_mm, 0), min(high_mm, to_mm) - from_mm, name)
            for track, low_mm, high_mm, name in self.voltages
            for edge, from_mm, to_mm in self._parts[track]
            if from_mm < high_mm and low_mm < to_mm
        ]
        return ImportedNetwork({"edges": edges, "nodes": nodes, "stations": stations}, voltages)

    def unused_name(self, name: str, taken: Container[str]) -> str:
        """The name, or else it with a number."""
        numbered = name
        while numbered in taken:
            self._suffixes[name] += 1
            numbered = f"{name}/{self._suffixes[name] + 1}"
        return numbered

    def _add_node(self, name: str, ends: Sequence[End], keys: dict[str, Any]) -> str:
        name = self.unused_name(name, self._nodes)
        self._nodes[name] = keys
        self._node_at.update(dict.fromkeys(ends, name))
        return name

    def _add_link(self, name: str, beside: Sequence[End]) -> tuple[End, End]:
        """It is to slow no train that the tracks beside it would not."""
        kmh = max(max(self.tracks[end.track].limits_kmh.values) for end in beside)
        link = self.unused_name(f"{name} link", self.tracks)
        self.tracks[link] = Track(LEAST_EDGE_MM, Steps.of([(0, kmh)]))
        return End(link, True), End(link, False)

    def _edges(self, name: str) -> Iterator[dict[str, Any]]:
        """The longest part of a track keeps its name."""
        track = self.tracks[name]
        first, last = (self._node_at.get(End(name, is_start)) for is_start in (True, False))
        pieces = max(-(-track.length_mm // milli(MAX_EDGE_M)), 1 + (first == last is not None))
        cuts_mm = {track.length_mm * piece // pieces for piece in range(pieces + 1)}
        spans_mm = [*pairwise(sorted({*cuts_mm, *track.buffers_mm}))]
        longest, self._parts[name] = max(spans_mm, key=lambda span: span[1] - span[0]), []
        for from_mm, to_mm in spans_mm:
            is_named = (from_mm, to_mm) == longest
            edge = name if is_named else self.unused_name(name, self._edge_names)
            self._edge_names.add(edge)
            self._parts[name].append(_Part(edge, from_mm, to_mm))
            start = first or self._add_node(f"{edge} start", [], {"kind": "buffers"})
            end = last if to_mm == track.length_mm else None
            end = end or self._add_node(f"{edge} end", [], {"kind": "buffers"})
            first = None if to_mm in track.buffers_mm else end
            yield {"id": edge, "from": start, "to": end} | _edge_keys(track, from_mm, to_mm)

    def _written(self, value: object) -> object:
        if isinstance(value, End):
            return self._parts[value.track][0 if value.is_start else -1].edge
        return [*map(self._written, value)] if isinstance(value, list) else value

    def _platforms(self, stops: list[Stop]) -> list[dict[str, Any]]:
        """Several stops on one edge are the ends of one platform."""
        by_edge: dict[str, list[Stop]] = {}
        for stop in stops:
            parts = self._parts[stop.track]
            edge, from_mm, _ = parts[bisect_left(parts, stop.at_mm, key=lambda part: part.to_mm)]
            by_edge.setdefault(edge, []).append(stop._replace(at_mm=stop.at_mm - from_mm))
        platforms = []
        for edge, found in by_edge.items():
            low_m, high_m = (pick(stop.at_mm for stop in found) / 1000 for pick in (min, max))
            keys = {"at_m": low_m} if low_m == high_m else {"from_m": low_m, "to_m": high_m}
            keys |= zip(("lat", "lon"), found[0].on_the_globe or (), strict=False)
            platforms.append({"track": edge, **keys})
        return platforms

    def _note_what_was_read(self, edges: list[dict[str, Any]], nodes: list[dict[str, Any]]) -> None:
        kinds = Counter(node["kind"] for node in nodes)
        names = {"points": "turnout", "open": "open end"}
        facts = [
            f"{sum(edge['length_m'] for edge in edges):,.0f} m of track",
            counted(len(edges), "edge"),
            *(counted(n, names.get(kind, kind.replace("_", " "))) for kind, n in kinds.items()),
            counted(len(self.stations), "station"),
        ]
        note("read", self._file, ", ".join(facts))


def _edge_keys(track: Track, from_mm: int, to_mm: int) -> dict[str, Any]:
    keys: dict[str, Any] = {"length_m": max(to_mm - from_mm, LEAST_EDGE_MM) / 1000}
    for name, unit, steps in (
        ("speed_limits", "kmh", track.limits_kmh),
        ("gradients", "permille", track.gradients_permille),
    ):
        rows = steps.clipped(from_mm, max(to_mm - 1, from_mm))
        if len(rows.values) == 1 and name == "gradients":
            keys[unit] = rows.values[0]
        else:
            keys[name] = [{"from_m": (mm - from_mm) / 1000, unit: value} for mm, value in rows]
    if signals_m := [(mm - from_mm) / 1000 for mm in track.signals_mm if from_mm < mm < to_mm]:
        keys["signals_m"] = signals_m
    return keys | ({"direction": track.direction} if track.direction else {})
