"""The tables that describe a railway's fixed equipment, in a scenario or a program's file."""

from dataclasses import replace
from pathlib import Path

from pydantic import Field

from railway._errors import InputError
from railway._files.crossings import CrossingTable, load_crossings
from railway._files.graph import MAX_EDGES, GraphTable, load_graph
from railway._files.line_table import LineTable, load_line
from railway._files.tracks import TrackTables, load_tracks
from railway._files.zones import MAX_CIRCUITS, SignallingTable, ZoneTable, load_zones
from railway._track import Layout, LineForm
from railway._units import milli


class LayoutFile(TrackTables):
    """A file that has a line or a network."""

    line: LineTable | None = None
    network: GraphTable | None = None
    zone: list[ZoneTable] = Field(default=[], max_length=MAX_EDGES)
    crossing: list[CrossingTable] = Field(default=[], max_length=1000)


def load_layout(tables: LayoutFile, control: SignallingTable, file: Path) -> Layout:
    """`control` holds wherever no zone does."""
    has_blocks = any(each.signalling != "moving" for each in (control, *tables.zone))
    bare = _track(tables, has_blocks, file)
    zones = load_zones(tables.zone, control, bare, file)
    crossings = load_crossings(tables.crossing, bare.network, file)
    form = bare.line_form and replace(bare.line_form, zones=zones, crossings=crossings)
    layout = Layout(bare.network, bare.stations, zones, crossings, form)
    if len(layout.circuits) > MAX_CIRCUITS:
        cause = f"the blocks come to {len(layout.circuits)}, and {MAX_CIRCUITS} is the most"
        raise InputError(file, "zone" if tables.zone else "control.block_m", cause)
    return layout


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
