"""The `[line]` table of a scenario or of a program's configuration."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import Field

from railway._errors import InputError
from railway._files.fields import Name, Place
from railway._files.lines import import_line
from railway._files.sections import Row, Sections
from railway._files.tables import Table
from railway._line import MAX_LENGTH_M, Chainage, Line, Station
from railway._units import milli

_WRITTEN_KEYS = ("length_m", "speed_limits", "gradients", "stations")


class LimitRow(Table):
    """An entry of `speed_limits`."""

    from_m: Place
    kmh: float


class GradientRow(Table):
    """An entry of `gradients`."""

    from_m: Place
    permille: float


class StationRow(Table):
    """An entry of `stations`."""

    name: Name
    at_m: Place
    platform_m: float = Field(default=0, ge=0, le=10_000)
    tracks: list[Name] = Field(default=[], max_length=1000)


class LineTable(Table):
    """`[line]`."""

    length_m: float | None = Field(default=None, ge=10, le=MAX_LENGTH_M)
    speed_limits: list[LimitRow] | None = Field(default=None, min_length=1)
    gradients: list[GradientRow] = []
    stations: list[StationRow] = Field(default=[], max_length=10_000)
    source: Name | None = Field(default=None, alias="import")
    import_id: str | None = None
    balise_spacing_m: float = Field(default=500, ge=20, le=MAX_LENGTH_M)


def load_line(table: LineTable, file: Path) -> Line:
    """The line that a table writes out or imports."""
    if table.source is None:
        return _written_line(table, file)
    for key in _WRITTEN_KEYS:
        if key in table.model_fields_set:
            raise InputError(file, f"line.{key}", "cannot stand beside line.import")
    with imported(file, "line", table.source) as source:
        return import_line(source, table.import_id).with_run_outs()


@contextmanager
def imported(file: Path, key: str, source: str) -> Iterator[Path]:
    """The file that a table imports. A fault in it is reported with the key that led there."""
    try:
        yield file.parent / source
    except InputError as error:
        raise InputError(file, f"{key}.import", str(error)) from None


def place_mm(line: Line, position_m: float, file: Path | str, key: str) -> int:
    """The distance along the line of a position, which must be on it."""
    distance_mm = line.chainage.distance_mm(position_m)
    if not 0 <= distance_mm <= line.length_mm:
        ends = (line.chainage.position_m(0), line.chainage.position_m(line.length_mm))
        cause = "{:.10g} m is off the line, which runs from {:.10g} m to {:.10g} m"
        raise InputError(file, key, cause.format(position_m, *ends))
    return distance_mm


def extent_mm(
    line: Line, from_m: float, to_m: float, file: Path | str, key: str
) -> tuple[int, int]:
    """The nearer and the further end of a stretch, whose positions may come in either order."""
    one_mm = place_mm(line, from_m, file, f"{key}.from_m")
    other_mm = place_mm(line, to_m, file, f"{key}.to_m")
    if one_mm == other_mm:
        raise InputError(file, f"{key}.to_m", "must differ from from_m")
    return min(one_mm, other_mm), max(one_mm, other_mm)


def _written_line(table: LineTable, file: Path) -> Line:
    if table.import_id is not None:
        raise InputError(file, "line.import_id", "needs line.import")
    if table.length_m is None:
        raise InputError(file, "line.length_m", "is required, unless the line is imported")
    if table.speed_limits is None:
        raise InputError(file, "line.speed_limits", "is required, with at least one limit")
    limits = [
        Row(f"line.speed_limits[{number}]", row.from_m, row.kmh, ".from_m", ".kmh")
        for number, row in enumerate(table.speed_limits, start=1)
    ]
    gradients = [
        Row(f"line.gradients[{number}]", row.from_m, row.permille, ".from_m", ".permille")
        for number, row in enumerate(table.gradients, start=1)
    ]
    length_mm = milli(table.length_m)
    sections = Sections(file, Chainage())
    bare = Line(
        length_mm, sections.limits(limits, length_mm), sections.gradients(gradients, length_mm)
    )
    for row in (*limits, *gradients):
        place_mm(bare, row.position_m, file, row.key + row.position_key)
    stations = _stations(table.stations, bare, file)
    return Line(length_mm, bare.limits_kmh, bare.gradients_permille, stations)


def _stations(rows: list[StationRow], line: Line, file: Path) -> tuple[Station, ...]:
    by_name: dict[str, Station] = {}
    by_place: defaultdict[int, list[Station]] = defaultdict(list)
    for number, row in enumerate(rows, start=1):
        key = f"line.stations[{number}]"
        at_mm = place_mm(line, row.at_m, file, f"{key}.at_m")
        station = Station(row.name, at_mm, milli(row.platform_m), tuple(row.tracks))
        if station.platform_mm > at_mm:
            raise InputError(file, f"{key}.platform_m", "reaches back beyond the line's start")
        for other in by_place[at_mm]:
            if not (other.tracks and row.tracks and set(row.tracks).isdisjoint(other.tracks)):
                raise InputError(file, f"{key}.at_m", f"{other.name!r} is there already")
        if row.name in by_name:
            raise InputError(file, f"{key}.name", f"{row.name!r} is used twice")
        by_name[row.name] = station
        by_place[at_mm].append(station)
    return tuple(sorted(by_name.values(), key=lambda station: station.at_mm))
