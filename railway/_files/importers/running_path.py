"""Lines in railtoolkit's running-path format, versions 2022.05 and 2024.07."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.importers.railtoolkit import chosen, expect_schema
from railway._files.sections import Row, Sections
from railway._tables import ForeignTable, Table, checked
from railway._track import Chainage, Direction, Profile, Station


class _Section(Table):
    position: float
    speed: float | None = None
    resistance: float | None = None


class _Path2022(ForeignTable):
    id: str
    rows: list[Annotated[list[float], Field(min_length=3, max_length=3)]] = Field(
        alias="characteristic_sections", min_length=2
    )


class _Path2024(ForeignTable):
    id: str
    rows: list[_Section] = Field(alias="characteristic_sections", min_length=2)


class _Version(ForeignTable):
    schema_version: Literal["2022.05", "2024.07"]


class _File2022(ForeignTable):
    paths: list[_Path2022] = Field(min_length=1)


class _File2024(ForeignTable):
    paths: list[_Path2024] = Field(min_length=1)


def running_path_line(document: dict[str, Any], file: Path, path_id: str | None) -> Profile:
    """The line of one path, run from its first row to its last, with a station at each end."""
    expect_schema(document, file, "running-path")
    key, rows = _sections(document, file, path_id)
    keyed = [(f"{key}.characteristic_sections[{n}]", row) for n, row in enumerate(rows, start=1)]
    for row_key, row in keyed:
        if row.speed is None and row.resistance is None:
            raise InputError(file, row_key, "needs a speed or a resistance")
    if rows[0].speed is None:
        raise InputError(file, f"{keyed[0][0]}.speed", "is required in the first row")

    direction = Direction.DOWN if rows[-1].position < rows[0].position else Direction.UP
    chainage = Chainage(rows[0].position, direction)
    sections = Sections(file, chainage)
    places = (Row(f"{row_key}.position", row.position) for row_key, row in keyed)
    length_mm = sections.distances_mm(places)[-1]
    limits = [
        Row(f"{row_key}.speed", row.position, row.speed)
        for row_key, row in keyed
        if row.speed is not None
    ]
    gradients = [
        Row(f"{row_key}.resistance", row.position, row.resistance)
        for row_key, row in keyed
        if row.resistance is not None
    ]
    return Profile(
        length_mm=length_mm,
        limits_kmh=sections.limits(limits, length_mm),
        gradients_permille=sections.gradients(gradients, length_mm),
        stations=(Station("Start", 0), Station("End", length_mm)),
        chainage=chainage,
    )


def _sections(
    document: dict[str, Any], file: Path, path_id: str | None
) -> tuple[str, list[_Section]]:
    if checked(_Version, document, file).schema_version == "2024.07":
        key, path = chosen(checked(_File2024, document, file).paths, path_id, file, "paths")
        return key, path.rows
    key, old = chosen(checked(_File2022, document, file).paths, path_id, file, "paths")
    return key, [_Section(position=m, speed=kmh, resistance=rise) for m, kmh, rise in old.rows]
