"""The `[network]` table: a graph, written out as its edges and nodes."""

import math
from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from railway._errors import InputError
from railway._files.line_table import GradientRow, LimitRow
from railway._files.nodes import Ends, NodeTable, load_node
from railway._files.places import read_place, read_position, read_stretch
from railway._files.sections import Row, Sections
from railway._files.zones import with_room_to_stop
from railway._tables import Kmh, Name, Place, Table, known
from railway._track import (
    MAX_EDGE_M,
    MAX_EDGES,
    MAX_LENGTH_M,
    MAX_PERMILLE,
    Alignment,
    Chainage,
    Direction,
    Edge,
    Fouling,
    Leg,
    Network,
    Node,
    NodeKind,
    Side,
    Station,
    Steps,
    Stretch,
    with_balises,
)
from railway._units import milli

#: Beyond an open end lies this much level track, on which trains come in and run out.
OUTSIDE_MM = 6_000_000


class EdgeTable(Table):
    """An entry of `edges`. Its positions count from the node `from`."""

    id: Name
    start: Name = Field(alias="from")
    to: Name
    length_m: float = Field(ge=1, le=MAX_EDGE_M)
    kmh: Kmh | None = None
    speed_limits: list[LimitRow] = []
    permille: float = Field(default=0, ge=-MAX_PERMILLE, le=MAX_PERMILLE)
    gradients: list[GradientRow] = []
    direction: Literal["up", "down"] | None = None
    balises_m: list[Place] | None = Field(default=None, max_length=10_000)
    #: Where blocks end, if the edge has fixed blocks.
    signals_m: list[Place] = Field(default=[], max_length=10_000)


class StretchTable(Table):
    """A part of an edge. An end that is left out is the edge's."""

    track: Name
    from_m: Place | None = None
    to_m: Place | None = None


class PlatformTable(StretchTable):
    """A stretch, or only the place at which trains stop. Its place on the globe is for GTFS."""

    at_m: Place | None = None
    lat: float | None = Field(default=None, ge=-90, le=90)
    lon: float | None = Field(default=None, ge=-180, le=180)


def _from_track(given: Any) -> Any:
    return {"track": given} if isinstance(given, str) else given


class StationTable(Table):
    """An entry of `stations`. A platform may be given by the id of its edge alone."""

    name: Name
    platforms: list[Annotated[PlatformTable, BeforeValidator(_from_track)]] = Field(
        min_length=1, max_length=1000
    )
    through: list[Name] = Field(default=[], max_length=1000)


class GauntletTable(Table):
    """An entry of `gauntlets`: two stretches of one length, whose `from_m` lie side by side."""

    one: StretchTable
    other: StretchTable


class GraphTable(Table):
    """`[network]`."""

    source: Name | None = Field(default=None, alias="import")
    #: Of an imported map: the values of its `railway` tag that are track.
    railways: list[Name] | None = Field(default=None, min_length=1, max_length=100)
    edges: list[EdgeTable] = Field(default=[], max_length=MAX_EDGES)
    nodes: list[NodeTable] = Field(default=[], max_length=MAX_EDGES)
    stations: list[StationTable] = Field(default=[], max_length=MAX_EDGES)
    gauntlets: list[GauntletTable] = Field(default=[], max_length=1000)
    kmh: Kmh | None = None
    balise_spacing_m: float = Field(default=500, ge=20, le=MAX_LENGTH_M)


def load_graph(
    table: GraphTable, has_blocks: bool, file: Path
) -> tuple[Network, tuple[Station, ...]]:
    """Refuses track that could not be built."""
    if not table.edges:
        raise InputError(file, "network.edges", "is required, unless the network is imported")
    return _Builder(table, file).build(has_blocks)


class _Builder:
    def __init__(self, table: GraphTable, file: Path) -> None:
        self._table, self._file = table, file
        self._edges: dict[str, Edge] = {}
        self._alignments: list[Alignment] = []
        self._ends: defaultdict[str, Ends] = defaultdict(list)
        self._limits: list[tuple[Stretch, float]] = []

    def build(self, has_blocks: bool) -> tuple[Network, tuple[Station, ...]]:
        table = self._table
        for number, edge in enumerate(table.edges, start=1):
            self._add_written(edge, f"network.edges[{number}]")
        nodes = self._nodes()
        parts = tuple(self._alignments), tuple(self._edges.values()), nodes
        bare = Network(*parts)
        gauntlets = tuple(
            self._gauntlet(bare, each, f"network.gauntlets[{number}]")
            for number, each in enumerate(table.gauntlets, start=1)
        )
        stations = tuple(with_room_to_stop(each, bare, has_blocks) for each in self._stations(bare))
        given = {
            number: [
                read_position(
                    bare, edge.id, at_m, self._file, f"network.edges[{number + 1}].balises_m"
                )
                for at_m in edge.balises_m
            ]
            for number, edge in enumerate(table.edges)
            if edge.balises_m is not None
        }
        network = Network(*parts, gauntlets, tuple(self._limits))
        return with_balises(network, stations, milli(table.balise_spacing_m), given), stations

    def _add_written(self, table: EdgeTable, key: str) -> None:
        direction = Direction[table.direction.upper()] if table.direction else None
        number = self._add(table.id, self._alignment(table, key), direction, f"{key}.id")
        self._ends[table.start].append((table.id, Leg(number, 1)))
        self._ends[table.to].append((table.id, Leg(number, -1)))

    def _add(
        self,
        name: str,
        alignment: Alignment,
        way: Direction | None,
        key: str,
        outside: bool = False,
    ) -> int:
        if name in self._edges:
            raise InputError(self._file, key, f"{name!r} is used twice")
        number = len(self._edges)
        self._edges[name] = Edge(name, 0, alignment.length_mm, number, way, outside)
        self._alignments.append(alignment)
        return number

    def _alignment(self, table: EdgeTable, key: str) -> Alignment:
        """Values are cut to the digits that the radio can pass on to a train."""
        length_mm, kmh = milli(table.length_m), table.kmh or self._table.kmh
        for single, listed in (("kmh", "speed_limits"), ("permille", "gradients")):
            if {single, listed} <= table.model_fields_set:
                raise InputError(self._file, f"{key}.{single}", f"cannot stand beside {listed}")
        if not kmh and not table.speed_limits:
            raise InputError(self._file, f"{key}.kmh", "is required, unless the network has one")
        limit_rows = [(row.from_m, row.kmh) for row in table.speed_limits] or [(0, kmh or 0)]
        slope_rows = [(row.from_m, row.permille) for row in table.gradients] or [
            (0, table.permille)
        ]
        sections = Sections(self._file, Chainage())
        limits = sections.limits(self._rows(table, key, "speed_limits", limit_rows), length_mm)
        slopes = sections.gradients(self._rows(table, key, "gradients", slope_rows), length_mm)
        return Alignment(
            length_mm,
            limits.mapped(lambda each: math.floor(round(100 * each, 6)) / 100),
            slopes.mapped(lambda each: round(1000 * each) / 1000),
        )

    def _rows(
        self, table: EdgeTable, key: str, name: str, values: list[tuple[float, float]]
    ) -> list[Row]:
        rows, value_key = [], ".kmh" if name == "speed_limits" else ".permille"
        for number, (from_m, value) in enumerate(values, start=1):
            rows.append(Row(f"{key}.{name}[{number}]", from_m, value, ".from_m", value_key))
            if not 0 <= from_m <= table.length_m:
                cause = (
                    f"{from_m:.10g} m is off {table.id!r}, which is {table.length_m:.10g} m long"
                )
                raise InputError(self._file, f"{rows[-1].key}.from_m", cause)
        return rows

    def _nodes(self) -> tuple[Node, ...]:
        """One that is not listed is buffers if it has one edge, and a joint if it has two."""
        nodes, listed = [], set()
        for number, table in enumerate(self._table.nodes, start=1):
            key = f"network.nodes[{number}]"
            ends = self._ends[known(table.id, self._ends, "node", self._file, f"{key}.id")]
            if table.id in listed:
                raise InputError(self._file, f"{key}.id", f"{table.id!r} is used twice")
            listed.add(table.id)
            if table.kind == "open" and len(ends) == 1:
                ends = [*ends, self._outside(table.id, ends[0][1], f"{key}.id")]
            if node := load_node(table, ends, self._file, key):
                nodes.append(node)
                self._limit_the_branch(node, table.kmh)
                if "length_m" in table.model_fields_set:  # the default gives way to a short edge
                    self._check_the_blades(node, f"{key}.length_m")
        for name, ends in self._ends.items():
            if name not in listed and len(ends) > 2:
                edges = ", ".join(repr(edge) for edge, _ in ends[:10])
                cause = f"must say what kind {name!r} is, where {edges} meet"
                raise InputError(self._file, "network.nodes", cause)
            if name not in listed and len(ends) == 2:
                nodes.append(Node(name, NodeKind.JOINT, ((ends[0][1],), (ends[1][1],))))
        return tuple(nodes)

    def _outside(self, node: str, inward: Leg, key: str) -> tuple[str, Leg]:
        kmh = self._alignments[inward.edge].path(inward.sign).limits_kmh.at(0)
        level = Alignment(OUTSIDE_MM, Steps.of([(0, kmh)]), Steps.of([(0, 0.0)]))
        return outside_of(node), Leg(self._add(outside_of(node), level, None, key, True), 1)

    def _check_the_blades(self, node: Node, key: str) -> None:
        for leg in (leg for side in node.sides if len(side) > 1 for leg in side):
            if (length_mm := self._alignments[leg.edge].length_mm) < node.moving_mm:
                track = [*self._edges][leg.edge]
                cause = f"reaches beyond {track!r}, which is {length_mm / 1000:.10g} m long"
                raise InputError(self._file, key, cause)

    def _limit_the_branch(self, node: Node, kmh: float | None) -> None:
        if kmh:
            leg, edges = node.sides[1][1], [*self._edges.values()]
            track, _, length_mm, *_ = edges[leg.edge]
            to_mm = min(node.fouling_mm, length_mm)
            ends_mm = (0, to_mm) if leg.sign > 0 else (length_mm - to_mm, length_mm)
            self._limits.append((Stretch(track, *ends_mm), kmh))

    def _stretch(self, network: Network, table: StretchTable, key: str) -> Stretch:
        return read_stretch(network, table.track, (table.from_m, table.to_m), self._file, key)

    def _platform(self, network: Network, table: PlatformTable, key: str) -> Stretch:
        if (table.lat is None) != (table.lon is None):
            raise InputError(self._file, key, "needs both of lat and lon, or neither")
        if table.at_m is None:
            return self._stretch(network, table, key)
        if table.from_m is not None or table.to_m is not None:
            raise InputError(self._file, f"{key}.at_m", "cannot stand beside from_m or to_m")
        return read_place(network, table.track, table.at_m, self._file, key)

    def _gauntlet(self, network: Network, table: GauntletTable, key: str) -> Fouling:
        sides = []
        for name, given in (("one", table.one), ("other", table.other)):
            stretch = self._stretch(network, given, f"{key}.{name}")
            is_down = given.from_m is not None and milli(given.from_m) == stretch.high_mm
            sides.append(Side(stretch, -1 if is_down else 1))
        one, other = (side.stretch for side in sides)
        if one.track == other.track:
            raise InputError(self._file, f"{key}.other.track", "must be another edge")
        if one.high_mm - one.low_mm != other.high_mm - other.low_mm:
            raise InputError(self._file, f"{key}.other", "must be as long as one")
        return Fouling(*sides)

    def _stations(self, network: Network) -> tuple[Station, ...]:
        found, names = list[Station](), set()
        for number, table in enumerate(self._table.stations, start=1):
            key = f"network.stations[{number}]"
            if table.name in names:
                raise InputError(self._file, f"{key}.name", f"{table.name!r} is used twice")
            names.add(table.name)
            platforms = []
            for place, given in enumerate(table.platforms, start=1):
                platforms.append(self._platform(network, given, f"{key}.platforms[{place}]"))
            tracks = tuple(dict.fromkeys(str(each.track) for each in platforms))
            for name in table.through:
                whole = network.whole(
                    known(name, network.tracks, "track", self._file, f"{key}.through")
                )
                platforms.append(Stretch(name, whole.high_mm // 2, whole.high_mm // 2))
            found += [
                Station(table.name, high_mm, high_mm - low_mm, tracks, track)
                for track, low_mm, high_mm in platforms
            ]
        return tuple(found)


def outside_of(node: str) -> str:
    """The name of the track beyond an open end."""
    return f"beyond {node}"
