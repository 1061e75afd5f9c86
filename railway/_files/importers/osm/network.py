"""From a map to a network: its chains become edges, and their ends nodes."""

from collections import Counter, defaultdict
from collections.abc import Collection
from pathlib import Path

from railway._errors import InputError
from railway._files.importers.osm.chains import BEARING_M, Chain, Chains
from railway._files.importers.osm.junctions import FAR_BEARING_M, Arm, add_junction
from railway._files.importers.osm.reader import RailwayMap, read_map
from railway._files.importers.osm.stations import find_stations, is_a_stop
from railway._files.importers.osm.tags import USUAL_KMH, way_facts
from railway._files.importers.sketch import End, ImportedNetwork, Sketch, Stop, Track
from railway._tables import counted, listed, note
from railway._track import Steps
from railway._units import milli

#: A ring that is shorter, and joins nothing, is the outline of something else.
_LEAST_RING_M = 100

#: More tracks than this do not meet at one node of a railway.
_MOST_ARMS = 16

_NOT_USED = {"signal": "signal", "level_crossing": "level crossing", "crossing": "foot crossing"}


def osm_network(
    file: Path, form: str, kmh: float | None, railways: Collection[str] | None
) -> ImportedNetwork:
    """`railways` are the values of the `railway` tag that are track, by default the usual ones."""
    return _Builder(read_map(file, form, railways or USUAL_KMH), file, kmh).build()


class _Builder:
    def __init__(self, source: RailwayMap, file: Path, kmh: float | None) -> None:
        self._source, self._file, self._kmh, self._sketch = source, file, kmh, Sketch(file)
        self._facts = {way.id: way_facts(way.tags) for way in source.ways}
        self._stop_nodes = {node for node, tags in source.tags.items() if is_a_stop(tags)}
        self._stops: defaultdict[int, list[Stop]] = defaultdict(list)
        self._arms: defaultdict[int, list[Arm]] = defaultdict(list)
        self._way_m: defaultdict[int, float] = defaultdict(float)

    def build(self) -> ImportedNetwork:
        chains, outlines, guesses = Chains(self._source), [], Counter[str]()
        for chain in chains:
            if chain.nodes[0] == chain.nodes[-1] and chain.positions_m[-1] < _LEAST_RING_M:
                outlines.append(chain.segments[0].way.id)
            else:
                self._add_track(chain)
        if not self._sketch.tracks:
            others = self._source.other_ways
            cause = (
                f"has no track; its railway tags are {listed(others)}" if others else "has no track"
            )
            raise InputError(self._file, "", cause)
        for node, arms in self._arms.items():
            guesses += self._add_node(node, arms, node in chains.clipped)
        self._sketch.stations = find_stations(self._source, self._stops, self._file)
        network = self._sketch.finish()
        self._note_defaults()
        for guess, times in guesses.items():
            note("assumed", self._file, f"at {counted(times, 'node')}, {guess}")
        self._note_the_rest(outlines)
        return network

    def _add_track(self, chain: Chain) -> None:
        """It is named after the first of its ways."""
        name = self._sketch.unused_name(f"w{chain.segments[0].way.id}", self._sketch.tracks)
        limits, gradients, normal_m = [], [], 0.0
        for index, (way, sign) in enumerate(chain.segments):
            facts, from_m = self._facts[way.id], chain.positions_m[index]
            length_m = chain.positions_m[index + 1] - from_m
            self._way_m[way.id] += length_m
            normal_m += length_m * sign * facts.sign
            if not index or chain.segments[index - 1] != (way, sign):
                limits.append((milli(from_m), facts.kmh or self._kmh or facts.usual_kmh))
                gradients.append((milli(from_m), sign * (facts.permille or 0)))
        self._sketch.tracks[name] = Track(
            milli(chain.positions_m[-1]),
            Steps.of(limits),
            Steps.of(gradients),
            "up" if normal_m > 0 else "down" if normal_m < 0 else None,
        )
        places = self._source.places
        for node, at_m in zip(chain.nodes, chain.positions_m, strict=True):
            if node in self._stop_nodes:
                self._stops[node].append(Stop(name, milli(at_m), places[node]))
        for is_start, index in ((True, 0), (False, -1)):
            number = chain.segments[index].way.id
            near, far = (chain.bearing(places, is_start, m) for m in (BEARING_M, FAR_BEARING_M))
            arm = Arm(End(name, is_start), near, far, number, self._facts[number].is_service)
            self._arms[chain.nodes[index]].append(arm)

    def _add_node(self, node: int, arms: list[Arm], is_clipped: bool) -> Counter[str]:
        """A running line that ends with no buffers is taken to go on beyond the map."""
        name, tags = f"n{node}", self._source.tags.get(node, {})
        if len(arms) > _MOST_ARMS:
            raise InputError(self._file, f"node {node}", f"has {len(arms)} tracks that meet there")
        if len(arms) == 1:
            if tags.get("railway") != "buffer_stop" and (is_clipped or not arms[0].is_service):
                self._sketch.add_open_end(name, arms[0].end)
            return Counter()
        return add_junction(self._sketch, name, arms, tags)

    def _note_defaults(self) -> None:
        total_m, by_kmh, level_m, lower_m = (
            sum(self._way_m.values()) or 1,
            Counter[float](),
            0.0,
            0.0,
        )
        for way, length_m in self._way_m.items():
            facts = self._facts[way]
            by_kmh[self._kmh or facts.usual_kmh] += milli(length_m) * (facts.kmh is None)
            level_m += length_m * (facts.permille is None)
            lower_m += length_m * facts.has_two_limits

        def share(length_m: float) -> str:
            return f"{length_m:,.0f} m of the track ({min(length_m / total_m, 1):.0%})"

        if silent_m := by_kmh.total() / 1000:
            limits = ", ".join(
                f"{kmh:g} km/h on {mm / 1000:,.0f} m" for kmh, mm in by_kmh.most_common() if mm
            )
            note(
                "assumed",
                self._file,
                f"{share(silent_m)} have no speed limit; the default is {limits}",
            )
        if level_m:
            note("assumed", self._file, f"{share(level_m)} have no gradient, and are level")
        if lower_m:
            detail = f"{share(lower_m)} have a limit for each direction; the lower holds for both"
            note("assumed", self._file, detail)

    def _note_the_rest(self, outlines: list[int]) -> None:
        source, file = self._source, self._file
        if clipped := sum(any(n not in source.places for n in way.nodes) for way in source.ways):
            note("left out", file, f"the parts of {counted(clipped, 'way')} that lie off the map")
        if outlines:
            note(
                "left out",
                file,
                f"ways that close on themselves within {_LEAST_RING_M} m: {listed(outlines)}",
            )
        if others := source.other_ways.most_common(10):
            kinds = ", ".join(f"{kind!r} ({number:,})" for kind, number in others)
            note("left out", file, f"ways that are no track: {kinds}")
        tagged = Counter(tags.get("railway") for tags in source.tags.values())
        if unused := [counted(tagged[tag], what) for tag, what in _NOT_USED.items() if tagged[tag]]:
            note("left out", file, ", ".join(unused))
