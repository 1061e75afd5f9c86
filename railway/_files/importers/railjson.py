"""Networks in OSRD's RailJSON. docs/imports.md says what becomes of each part."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from railway._errors import InputError
from railway._files.importers.railjson_schema import Infra, Location, Span, Switch
from railway._files.importers.railtoolkit import by_id
from railway._files.importers.sketch import (
    LEAST_EDGE_MM,
    End,
    ImportedNetwork,
    Sketch,
    Stop,
    Track,
    Voltage,
)
from railway._files.sections import MIN_KMH
from railway._tables import as_name, checked, counted, known, listed, note
from railway._track import MAX_KMH, MAX_PERMILLE, Steps
from railway._units import KMH_PER_MPS, milli

MAX_RAILJSON_MB = 100

#: For each of the format's own kinds of switch: ours if it is a crossing, and its two sides.
_CROSSING_SIDES = (("A1", "A2"), ("B1", "B2"))
_SWITCHES: dict[str, tuple[str | None, Sequence[str], Sequence[str]]] = {
    "link": (None, ("A",), ("B",)),
    "point_switch": (None, ("A",), ("B1", "B2")),
    "crossing": ("diamond", *_CROSSING_SIDES),
    "single_slip_switch": ("single_slip", *_CROSSING_SIDES),
    "double_slip_switch": ("double_slip", *_CROSSING_SIDES),
}

#: Signals that are closer than this, as those for the two directions often are, end one block.
_LEAST_BLOCK_MM = 50_000

#: A position may lie this far beyond its track, as rounding leaves it.
_ROUNDING_MM = 1_000

#: From where to where a value holds.
_Range = tuple[int, int, float]


def railjson_network(document: dict[str, Any], file: Path, kmh: float | None) -> ImportedNetwork:
    """Track that has no limit gets `kmh`, or else none."""
    version = document.get("version")
    if "track_sections" not in document:
        raise InputError(file, "", "is no RailJSON network: it has no track_sections")
    if not isinstance(version, str) or not version.startswith("3."):
        raise InputError(file, "version", f"must be 3.x, not {version!r:.40}")
    return _Reader(checked(Infra, document, file), file).read(kmh)


class _Reader:
    def __init__(self, infra: Infra, file: Path) -> None:
        self._infra, self._file, self._sketch = infra, file, Sketch(file)
        self._sections = by_id(infra.track_sections, file, "track_sections")
        self._types = dict(_SWITCHES)

    def read(self, kmh: float | None) -> ImportedNetwork:
        self._add_tracks(kmh)
        for number, switch in enumerate(self._infra.switches, start=1):
            self._add_switch(switch, f"switches[{number}]")
        self._add_ends()
        self._add_signals()
        self._add_stations()
        for number, wire in enumerate(self._infra.electrifications, start=1):
            for part in wire.track_ranges:
                span_mm = self._span_mm(part.track, part, f"electrifications[{number}]")
                self._sketch.voltages.append(Voltage(part.track, *span_mm, wire.voltage))
        network = self._sketch.finish()
        self._note_the_rest()
        return network

    def _position_mm(self, track: str, at_m: float, key: str) -> int:
        length_m = self._sections[known(track, self._sections, "track", self._file, key)].length
        if milli(at_m) > milli(length_m) + _ROUNDING_MM:
            cause = f"{at_m:.10g} m is off {track!r}, which is {length_m:.10g} m long"
            raise InputError(self._file, key, cause)
        return min(max(milli(at_m), 0), milli(length_m))

    def _span_mm(self, track: str, span: Span, key: str) -> tuple[int, int]:
        ends_mm = [self._position_mm(track, at_m, key) for at_m in (span.begin, span.end)]
        return min(ends_mm), max(ends_mm)

    def _places(self, places: Iterable[Location], key: str) -> list[tuple[str, int]]:
        return [
            (place.track, self._position_mm(place.track, place.position, f"{key}[{number}]"))
            for number, place in enumerate(places, start=1)
        ]

    def _add_tracks(self, kmh: float | None) -> None:
        limits: defaultdict[str, list[_Range]] = defaultdict(list)
        for number, section in enumerate(self._infra.speed_sections, start=1):
            for part in section.track_ranges:
                span_mm = self._span_mm(part.track, part, f"speed_sections[{number}].track_ranges")
                if section.speed_limit:
                    limit_kmh = min(max(section.speed_limit * KMH_PER_MPS, MIN_KMH), MAX_KMH)
                    limits[part.track].append((*span_mm, limit_kmh))
        silent_mm = 0
        for number, (name, own) in enumerate(self._sections.items(), start=1):
            key, length_mm = f"track_sections[{number}].slopes", milli(own.length)
            slopes = [(*self._span_mm(name, each, key), each.gradient) for each in own.slopes]
            gradients, stated = _steps(slopes, sum), _steps(limits[name], min)
            if max(map(abs, gradients.values)) > MAX_PERMILLE:
                raise InputError(self._file, key, f"overlap, and come to over {MAX_PERMILLE} ‰")
            silent_mm += round(length_mm * stated.mapped(lambda v: not v).mean(0, length_mm or 1))
            limits_kmh = stated.mapped(lambda each: each or kmh or MAX_KMH)
            self._sketch.tracks[name] = Track(length_mm, limits_kmh, gradients)
        if silent_mm:
            limit = f"{kmh:g} km/h" if kmh else "each train's own top speed; see network.kmh"
            note("assumed", self._file, f"{silent_mm / 1000:,.0f} m have no limit, and get {limit}")

    def _add_switch(self, switch: Switch, key: str) -> None:
        kind, *names = self._type(switch.switch_type, f"{key}.switch_type")
        if set(switch.ports) != {*names[0], *names[1]}:
            raise InputError(
                self._file, f"{key}.ports", f"must be {', '.join((*names[0], *names[1]))}"
            )
        ends: dict[str, End] = {}
        for name, port in switch.ports.items():
            track = known(port.track, self._sections, "track", self._file, f"{key}.ports.{name}")
            end = End(track, port.endpoint == "BEGIN")
            if self._sketch.is_joined(end) or end in ends.values():
                cause = f"the {port.endpoint} of {track!r} is at another port already"
                raise InputError(self._file, f"{key}.ports.{name}", cause)
            ends[name] = end
        a, b = ([ends[name] for name in side] for side in names)
        is_timed = switch.group_change_delay and kind != "diamond"
        keys = {"throw_s": max(switch.group_change_delay, 0.1)} if is_timed else {}
        if kind:
            self._sketch.add_crossing(switch.id, kind, a, b, **keys)
        else:
            b.sort(key=lambda end: round(math.cos(self._bearing(end) - self._bearing(a[0])), 9))
            self._sketch.add_junction(switch.id, a, b, **keys)

    def _type(self, name: str, key: str) -> tuple[str | None, Sequence[str], Sequence[str]]:
        """One that the file defines must lead from each port of one side to each of the other."""
        own = {each.id: each for each in self._infra.extended_switch_types}
        if known(name, [*self._types, *own], "switch type", self._file, key) not in self._types:
            moves = {(m.src, m.dst) for group in own[name].groups.values() for m in group}
            moves |= {move[::-1] for move in moves}
            b = sorted(to for start, to in moves if start == min(moves)[0])
            a = sorted({start for start, _ in moves} - set(b))
            if not moves or moves != {*product(a, b), *product(b, a)}:
                cause = f"{name!r} has moves that no points, slip or diamond has"
                raise InputError(self._file, key, cause)
            self._types[name] = None, a, b
        return self._types[name]

    def _bearing(self, end: End) -> float:
        """Away from a node, in the drawing. It only tells which branch is the straight one."""
        drawing = self._sections[end.track].geo
        line = drawing.coordinates[:: 1 if end.is_start else -1] if drawing else []
        return math.atan2(line[1][1] - line[0][1], line[1][0] - line[0][0]) if line[1:] else 0

    def _add_ends(self) -> None:
        """An end with neither a switch nor buffers is where the file's railway goes on."""
        closed = set[End]()
        for name, at_mm in self._places(self._infra.buffer_stops, "buffer_stops"):
            track = self._sketch.tracks[name]
            nearer = End(name, 2 * at_mm < track.length_mm)
            closed.add(nearer)
            if LEAST_EDGE_MM < at_mm < track.length_mm - LEAST_EDGE_MM:
                track.buffers_mm.append(at_mm)
        if cut := [name for name, track in self._sketch.tracks.items() if track.buffers_mm]:
            detail = f"buffers divide {listed(cut)}; positions count from the start of each part"
            note("assumed", self._file, detail)
        for end in (End(name, is_start) for name in self._sections for is_start in (True, False)):
            if end not in closed and not self._sketch.is_joined(end):
                self._sketch.add_open_end(f"{end.track} {'BEGIN' if end.is_start else 'END'}", end)

    def _add_signals(self) -> None:
        for name, at_mm in sorted(self._places(self._infra.signals, "signals")):
            signals_mm = self._sketch.tracks[name].signals_mm
            if not signals_mm or at_mm - signals_mm[-1] >= _LEAST_BLOCK_MM:
                signals_mm.append(at_mm)

    def _add_stations(self) -> None:
        """Of several with one name, all but the first go by their ids."""
        stations = self._sketch.stations
        for number, point in enumerate(self._infra.operational_points, start=1):
            identifier = point.extensions and point.extensions.identifier
            name = as_name(point.name or (identifier.name if identifier else ""))
            name = (
                self._sketch.unused_name(point.id, stations)
                if name in stations or not name
                else name
            )
            if places := self._places(point.parts, f"operational_points[{number}].parts"):
                stations[name] = [Stop(*place) for place in places]

    def _note_the_rest(self) -> None:
        infra, file, sections = self._infra, self._file, self._infra.speed_sections
        if infra.signals:
            where = 'which end blocks where signalling is "fixed" or "ats_p"'
            note("read", file, f"{counted(len(infra.signals), 'signal')}, {where}")
        if partial := sum(
            bool(each.on_routes)
            or any(r.applicable_directions != "BOTH" for r in each.track_ranges)
            for each in sections
            if each.speed_limit
        ):
            detail = f"{counted(partial, 'speed section')} for one direction or route only"
            note("assumed", file, f"all trains keep {detail}")
        if any(not each.group_change_delay and len(each.ports) > 2 for each in infra.switches):
            note("assumed", file, "a switch with no group_change_delay takes the default throw_s")
        unused = {
            "routes": len(infra.routes),
            "detectors": len(infra.detectors),
            "curves": sum(len(each.curves) for each in infra.track_sections),
            "limits by tag": sum(len(each.speed_limit_by_tag) for each in sections),
            "electrifications": len(infra.electrifications),
            "neutral sections": len(infra.neutral_sections),
            "level crossings": len(infra.level_crossings),
            "operational points with no part": sum(not p.parts for p in infra.operational_points),
        }
        if facts := [f"{what} ({number:,})" for what, number in unused.items() if number]:
            note("left out", file, ", ".join(facts))


def _steps(ranges: list[_Range], combine: Callable[[list[float]], float]) -> Steps:
    """Where ranges overlap, their values are combined. Where there is none, it is 0."""
    begins: defaultdict[int, list[_Range]] = defaultdict(list)
    for each in ranges:
        begins[each[0]].append(each)
    rows, holding = [], list[_Range]()
    for at_mm in sorted({0, *(mm for each in ranges for mm in each[:2])}):
        holding = [each for each in (*holding, *begins[at_mm]) if at_mm < each[1]]
        rows.append((at_mm, combine([each[2] for each in holding]) if holding else 0))
    return Steps.of(rows)
