"""The tables that describe a railway's fixed equipment, in a scenario or a program's file."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.crossings import CrossingTable, load_crossings
from railway._files.line_table import LineTable, load_line
from railway._files.network import NetworkTables, load_network
from railway._tables import Place, Table
from railway._track import MAX_LENGTH_M, Layout, Profile, Signalling, Zone
from railway._units import milli

MAX_CIRCUITS = 10_000

Block = Annotated[float, Field(ge=50, le=MAX_LENGTH_M)]


class SignallingTable(Table):
    """The keys that say how a line, or a part of one, is signalled."""

    signalling: Literal["moving", "fixed", "ats_p"] = "moving"
    block_m: Block | None = None
    signals_m: list[Place] | None = Field(default=None, max_length=MAX_CIRCUITS)


class ZoneTable(SignallingTable):
    """`[[zone]]`."""

    signalling: Literal["moving", "fixed", "ats_p"]
    from_m: Place
    to_m: Place


class LayoutFile(NetworkTables):
    """A file that has a line."""

    line: LineTable
    zone: list[ZoneTable] = Field(default=[], max_length=1000)
    crossing: list[CrossingTable] = Field(default=[], max_length=1000)


def load_layout(tables: LayoutFile, control: SignallingTable, file: Path) -> Layout:
    """`control` holds wherever no zone does."""
    line = load_line(tables.line, file)
    layout = Layout(
        line,
        load_network(tables, line, file),
        milli(tables.line.balise_spacing_m),
        tuple(zone for zone in _zones(tables, control, line, file) if zone),
        load_crossings(tables.crossing, line, file),
    )
    if len(layout.circuits) > MAX_CIRCUITS:
        cause = f"the blocks come to {len(layout.circuits)}, and {MAX_CIRCUITS} is the most"
        raise InputError(file, "zone" if tables.zone else "control.block_m", cause)
    return layout


def _zones(
    tables: LayoutFile, control: SignallingTable, line: Profile, file: Path
) -> list[Zone | None]:
    written = sorted(
        (*line.extent_mm(table.from_m, table.to_m, file, f"zone[{number}]"), number)
        for number, table in enumerate(tables.zone, start=1)
    )
    for (_, end_mm, first), (start_mm, _, second) in pairwise(written):
        if start_mm < end_mm:
            raise InputError(file, f"zone[{second}]", f"overlaps zone {first}")
    zones, reached_mm = [], 0
    for low_mm, high_mm, number in written:
        zones.append(_zone(control, reached_mm, low_mm, line, file, "control"))
        zones.append(_zone(tables.zone[number - 1], low_mm, high_mm, line, file, f"zone[{number}]"))
        reached_mm = high_mm
    return [*zones, _zone(control, reached_mm, line.length_mm, line, file, "control")]


def _zone(
    table: SignallingTable, low_mm: int, high_mm: int, line: Profile, file: Path, key: str
) -> Zone | None:
    signalling = Signalling(table.signalling)
    given = [name for name in ("block_m", "signals_m") if getattr(table, name) is not None]
    if signalling is Signalling.MOVING:
        if given:
            raise InputError(file, f"{key}.{given[0]}", 'needs signalling = "fixed" or "ats_p"')
        return None
    if len(given) != 1:
        cause = "cannot stand beside signals_m" if given else "is required with fixed blocks"
        raise InputError(file, f"{key}.block_m", cause)
    places_mm = {
        line.place_mm(at_m, file, f"{key}.signals_m[{number}]")
        for number, at_m in enumerate(table.signals_m or (), start=1)
    }
    if table.block_m:
        places_mm = set(range(low_mm, high_mm, milli(table.block_m)))
    signals_mm = tuple(sorted(at_mm for at_mm in places_mm if low_mm < at_mm < high_mm))
    return Zone(signalling, low_mm, high_mm, signals_mm) if low_mm < high_mm else None
