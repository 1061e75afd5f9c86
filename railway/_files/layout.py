"""The tables that describe a railway's fixed equipment, in a scenario or a program's file."""

from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from pydantic import Field

from railway._errors import InputError
from railway._files.crossings import CrossingTable, load_crossings
from railway._files.graph import GraphTable, load_graph
from railway._files.importers import import_network
from railway._files.line_table import LineTable, imported, load_line
from railway._files.places import read_position
from railway._files.tracks import TrackTables, load_tracks
from railway._files.zones import MAX_CIRCUITS, SignallingTable, ZoneTable, load_zones
from railway._tables import checked
from railway._track import MAX_EDGES, Layout, LineForm
from railway._units import milli


class LayoutFile(TrackTables):
    """A file that has a line or a network."""

    line: LineTable | None = None
    network: GraphTable | None = None
    zone: list[ZoneTable] = Field(default=[], max_length=MAX_EDGES)
    crossing: list[CrossingTable] = Field(default=[], max_length=1000)


F = TypeVar("F", bound=LayoutFile)


def with_network_written_out(tables: F, file: Path) -> F:
    """The same tables, with the edges, nodes and stations of a network that they import.

    A station that is written beside the import takes the place of one with its name.
    """
    if (own := tables.network) is None:
        return tables
    if own.source is None:
        if own.railways:
            raise InputError(file, "network.railways", "needs network.import")
        return tables
    for name in sorted(own.model_fields_set & {"edges", "nodes"}):
        raise InputError(file, f"network.{name}", "cannot stand beside network.import")
    with imported(file, "network", own.source) as source:
        found = import_network(source, own.kmh, own.railways).table
        kept = {name: getattr(own, name) for name in own.model_fields_set - {"source", "railways"}}
        written = {station.name for station in own.stations}
        others = (station for station in found["stations"] if station["name"] not in written)
        whole = checked(GraphTable, found | kept | {"stations": [*own.stations, *others]}, source)
    return tables.model_copy(update={"network": whole})


def load_layout(tables: LayoutFile, control: SignallingTable, file: Path) -> Layout:
    """`control` holds wherever no zone does."""
    tables = with_network_written_out(tables, file)
    has_blocks = any(each.signalling != "moving" for each in (control, *tables.zone))
    bare = _track(tables, has_blocks, file)
    zones = load_zones(tables.zone, control, bare, _signals_mm(tables, bare, file), file)
    crossings = load_crossings(tables.crossing, bare.network, file)
    form = bare.line_form and replace(bare.line_form, zones=zones, crossings=crossings)
    layout = Layout(bare.network, bare.stations, zones, crossings, form)
    if len(layout.circuits) > MAX_CIRCUITS:
        cause = f"the blocks come to {len(layout.circuits)}, and {MAX_CIRCUITS} is the most"
        raise InputError(file, "zone" if tables.zone else "control.block_m", cause)
    return layout


def _signals_mm(tables: LayoutFile, bare: Layout, file: Path) -> dict[str | None, set[int]]:
    return {
        edge.id: {
            read_position(bare.network, edge.id, at_m, file, f"network.edges[{number}].signals_m")
            for at_m in edge.signals_m
        }
        for number, edge in enumerate(tables.network.edges if tables.network else (), start=1)
    }


def _track(tables: LayoutFile, has_blocks: bool, file: Path) -> Layout:
    if tables.network:
        for name in ("line", "track", "points", "gauntlet"):
            if getattr(tables, name):
                raise InputError(file, name, "cannot stand beside [network]")
        return Layout(*load_graph(tables.network, has_blocks, file))
    if tables.line is None:
        raise InputError(file, "line", "is required, unless there is a [network]")
    line = load_line(tables.line, file)
    tracks = load_tracks(tables, line, tables.line.beyond_mm, file)
    return Layout.of(LineForm(line, tracks, milli(tables.line.balise_spacing_m)))
