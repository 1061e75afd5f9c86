"""The `[line]` table of a scenario or of a program's configuration."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import TypeVar

from pydantic import Field

from railway._errors import InputError
from railway._files.importers import import_line
from railway._files.sections import Row, Sections
from railway._tables import (
    GRADIENT,
    LENGTH,
    SPEED,
    Column,
    Encoding,
    EncodingName,
    Name,
    Place,
    Table,
    beside,
    checked,
    read_table,
)
from railway._track import MAX_KMH, MAX_LENGTH_M, Chainage, Profile, Station, Steps
from railway._units import milli

_LISTS = ("speed_limits", "gradients", "stations")
_WRITTEN_KEYS = ("length_m", *_LISTS, *(f"{name}_csv" for name in _LISTS))
_MOST_STATIONS = 10_000

R = TypeVar("R", bound=Table)

_ANY_PLACE = ("", "location", "distance", "kp", "pk", "post", "mileage", "kilometrage", "offset")
_FROM = Column(
    ("from", "start", "position", "chainage"),
    (
        "begin",
        "at",
        "start position",
        "from position",
        "start chainage",
        "from chainage",
        *_ANY_PLACE,
    ),
    LENGTH,
)
_TO = Column(
    ("to", "end"),
    ("until", "end position", "to position", "end chainage", "to chainage"),
    LENGTH,
    is_required=False,
)
_SPEED_NAMES = ("max speed", "maximum speed", "line speed", "permitted speed", "max", "vmax", "v")
_COLUMNS = {
    "speed_limits": {
        "from_m": _FROM,
        "to_m": _TO,
        "kmh": Column(("", "limit", "speed", "speed limit"), _SPEED_NAMES, SPEED),
    },
    "gradients": {
        "from_m": _FROM,
        "to_m": _TO,
        "permille": Column(("", "gradient"), ("slope", "grade", "incline"), GRADIENT),
    },
    "stations": {
        "name": Column(("name", "station"), ("station name", "name station", "stop name", "stop")),
        "at_m": Column(
            ("at", "stop", "position", "chainage"),
            ("stop position", "station position", *_ANY_PLACE),
            LENGTH,
        ),
        "platform_m": Column(
            ("platform",),
            ("platform length", "length platform", "platform len"),
            LENGTH,
            is_required=False,
            usual_unit="m",
        ),
    },
}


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
    stations: list[StationRow] = Field(default=[], max_length=_MOST_STATIONS)
    speed_limits_csv: Name | None = None
    gradients_csv: Name | None = None
    stations_csv: Name | None = None
    encoding: EncodingName | None = None
    source: Name | None = Field(default=None, alias="import")
    import_id: str | None = None
    balise_spacing_m: float = Field(default=500, ge=20, le=MAX_LENGTH_M)
    before_start_m: float = Field(default=0, ge=0, le=10_000)
    beyond_end_m: float = Field(default=0, ge=0, le=10_000)

    @property
    def beyond_mm(self) -> tuple[int, int]:
        """The level track outside its two ends, from which trains enter."""
        return milli(self.before_start_m), milli(self.beyond_end_m)


def load_line(table: LineTable, file: Path) -> Profile:
    """The line that a table writes out or imports."""
    line = _written_line(table, file) if table.source is None else _imported_line(table, file)
    return line.with_run_outs(*table.beyond_mm) if any(table.beyond_mm) else line


def _imported_line(table: LineTable, file: Path) -> Profile:
    assert table.source
    for key in _WRITTEN_KEYS:
        if key in table.model_fields_set:
            raise InputError(file, f"line.{key}", "cannot stand beside line.import")
    with imported(file, "line", table.source) as source:
        return import_line(source, table.import_id).with_run_outs()


@contextmanager
def imported(file: Path, key: str, source: str) -> Iterator[Path]:
    """The file that a table imports. A fault in it is reported with the key that led there."""
    try:
        yield beside(file, source)
    except InputError as error:
        raise InputError(file, f"{key}.import", str(error)) from None


def _written_line(table: LineTable, file: Path) -> Profile:
    if table.import_id is not None:
        raise InputError(file, "line.import_id", "needs line.import")
    if table.length_m is None:
        raise InputError(file, "line.length_m", "is required, unless the line is imported")
    if table.speed_limits is None and table.speed_limits_csv is None:
        raise InputError(file, "line.speed_limits", "is required, with at least one limit")
    length_mm = milli(table.length_m)
    level = Profile(length_mm, Steps.of([(0, MAX_KMH)]), Steps.of([(0, 0.0)]))

    def rows(source: Path, values: list[tuple[str, float, float]], key: str) -> list[Row]:
        for where, from_m, _ in values:
            level.place_mm(from_m, source, f"{where}.from_m")
        return [Row(*each, ".from_m", f".{key}") for each in values]

    source, limits = _listed(table, "speed_limits", LimitRow, file)
    limit_rows = rows(source, [(key, row.from_m, row.kmh) for key, row in limits], "kmh")
    limits_kmh = Sections(source, Chainage()).limits(limit_rows, length_mm)
    source, slopes = _listed(table, "gradients", GradientRow, file)
    slope_rows = rows(source, [(key, row.from_m, row.permille) for key, row in slopes], "permille")
    gradients = Sections(source, Chainage()).gradients(slope_rows, length_mm)
    stations = _stations(*_listed(table, "stations", StationRow, file), level)
    return Profile(length_mm, limits_kmh, gradients, stations)


def _listed(
    table: LineTable, name: str, model: type[R], file: Path
) -> tuple[Path, list[tuple[str, R]]]:
    """The file that holds one of the line's lists, and its rows, each with its key there."""
    if (written := getattr(table, f"{name}_csv")) is None:
        return file, [(f"line.{name}[{n}]", row) for n, row in enumerate(getattr(table, name), 1)]
    if name in table.model_fields_set:
        raise InputError(file, f"line.{name}", f"cannot stand beside line.{name}_csv")
    source, encoding = (
        beside(file, written),
        Encoding(table.encoding, 'encoding = "NAME" in [line]'),
    )
    rows = read_table(source, name.replace("_", " "), _COLUMNS[name], encoding)
    if not rows:
        raise InputError(source, "", "has headings, and no rows")
    for (key, cells), after in zip_longest(rows, rows[1:]):
        to_m = cells.pop("to_m", None)
        next_m = after[1].get("from_m") if after else table.length_m
        if isinstance(to_m, float) and isinstance(next_m, float | int) and abs(to_m - next_m) > 1:
            cause = f"ends at {to_m:.10g} m, and what follows begins at {next_m:.10g} m"
            raise InputError(source, key, cause)
    return source, [(key, checked(model, cells, source, key)) for key, cells in rows]


def _stations(file: Path, rows: list[tuple[str, StationRow]], line: Profile) -> tuple[Station, ...]:
    if len(rows) > _MOST_STATIONS:
        raise InputError(file, "", f"has more than {_MOST_STATIONS} stations")
    by_name: dict[str, Station] = {}
    by_place: defaultdict[int, list[Station]] = defaultdict(list)
    for key, row in rows:
        at_mm = line.place_mm(row.at_m, file, f"{key}.at_m")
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
