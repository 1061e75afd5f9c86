"""CSV tables as spreadsheets save them. docs/scenarios.md says what is accepted."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from railway._errors import InputError
from railway._tables.documents import read_with

MAX_ROWS = 100_000

#: The factor of a column in %, whose cells may carry the sign.
PERCENT = 10

#: By key, a column's place and its factor.
_Places = dict[str, tuple[int, float]]

_DELIMITERS = ",;\t"

#: The headings must be within so many lines of the top.
_TITLE_ROWS = 50

_NUMBER = {
    mark: re.compile(
        rf"[+-]?((\d{{1,3}}([{other} ']\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?", re.I
    )
    for mark, other in (".,", ",.")
}


class Column(NamedTuple):
    """The headings that it may have, each with the factor to the key's own unit. 0 is for text."""

    headings: Mapping[str, float]
    is_required: bool = True


class _Sheet(NamedTuple):
    delimiter: str
    places: _Places
    #: Each with its line in the file.
    rows: list[tuple[int, dict[str, str]]]


def read_table(file: Path, columns: Mapping[str, Column]) -> list[tuple[str, dict[str, object]]]:
    """The rows, each with the words that locate it, and its cells that are not empty, by key."""
    sheet = read_with(file, partial(_sheet, file=file, columns=columns))
    marks = _decimal_marks(sheet)
    found = []
    for line, cells in sheet.rows:
        values: dict[str, object] = dict(cells)
        for key, (_, factor) in sheet.places.items():
            if factor and key in cells:
                values[key] = factor * _number(
                    cells[key], marks, factor, file, f"line {line}.{key}"
                )
        found.append((f"line {line}", values))
    return found


def _sheet(text: str, file: Path, columns: Mapping[str, Column]) -> _Sheet:
    required = [key for key, column in columns.items() if column.is_required]
    nearest: _Places = {}
    for delimiter in _DELIMITERS:
        lines = io.StringIO(text)
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        try:
            for headings in reader:
                places = _places(headings, columns, file, reader.line_num)
                if all(key in places for key in required):
                    width = max(at for at, heading in enumerate(headings, 1) if heading.strip())
                    return _Sheet(
                        delimiter,
                        places,
                        _rows(lines, delimiter, reader.line_num, width, places, file),
                    )
                nearest = max(nearest, places, key=len)
                if reader.line_num > _TITLE_ROWS:
                    break
        except csv.Error as error:
            raise InputError(file, f"line {reader.line_num}", f"is not CSV: {error}") from None
    missing = next(key for key in required if key not in nearest)
    names = ", ".join(columns[missing].headings)
    raise InputError(file, "", f"has no column for {missing}; head one with any of: {names}")


def _rows(
    lines: Iterable[str], delimiter: str, above: int, width: int, places: _Places, file: Path
) -> list[tuple[int, dict[str, str]]]:
    """Read strictly: a quote that is not closed would else swallow the rest of the table."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], above + 1
    try:
        for cells in reader:
            if held := _cells(cells, width, places, file, line):
                rows.append((line, held))
            if len(rows) > MAX_ROWS:
                raise InputError(file, "", f"has more than {MAX_ROWS} rows")
            line = above + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            file, f"line {line}", f"has a quote that does not end a cell: {error}"
        ) from None
    return rows


def _places(headings: list[str], columns: Mapping[str, Column], file: Path, line: int) -> _Places:
    places: _Places = {}
    for key, column in columns.items():
        factors = {_plain(heading): factor for heading, factor in column.headings.items()}
        for place, heading in enumerate(map(_plain, headings)):
            if heading in factors:
                if key in places:
                    raise InputError(file, f"line {line}", f"has two columns for {key}")
                places[key] = (place, factors[heading])
    return places


def _plain(heading: str) -> str:
    words = unicodedata.normalize("NFKC", heading).casefold().replace("‰", "permille")
    return re.sub(r"[^\w%,;\t]|_", "", words)


def _cells(cells: list[str], width: int, places: _Places, file: Path, line: int) -> dict[str, str]:
    if any(cell.strip() for cell in cells[width:]):
        cause = "has more cells than there are headings; is a decimal comma outside quotes?"
        raise InputError(file, f"line {line}", cause)
    held = {key: cells[at].strip() for key, (at, _) in places.items() if at < len(cells)}
    for key, (_, factor) in places.items():
        if factor == PERCENT and key in held:
            held[key] = held[key].removesuffix("%").strip()
    return {key: cell for key, cell in held.items() if cell}


def _decimal_marks(sheet: _Sheet) -> set[str]:
    """Those with which every number of the table can be read."""
    numbers = [
        _typed(cell) for _, row in sheet.rows for key, cell in row.items() if sheet.places[key][1]
    ]
    marks = {mark for mark, form in _NUMBER.items() if all(map(form.fullmatch, numbers))}
    if len(marks) > 1 and sheet.delimiter == "," and not any("," in each for each in numbers):
        return {"."}
    return marks or set(_NUMBER)


def _typed(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).replace("\N{MINUS SIGN}", "-")


def _number(cell: str, marks: set[str], factor: float, file: Path, key: str) -> float:
    """Kilometres are written to three decimals, so there a lone mark is a decimal one."""
    text = _typed(cell)
    values = {
        float(re.sub(rf"[^\de+{mark}-]", "", text.lower()).replace(mark, "."))
        for mark in marks
        if _NUMBER[mark].fullmatch(text)
    }
    if not values:
        raise InputError(file, key, f"must be a number, not {cell[:40]!r}")
    if len(values) > 1 and factor == 1 and not text.lstrip("+-").startswith("0"):
        cause = "{!r} may be {:g} or {:g}; save the table without thousands separators"
        raise InputError(file, key, cause.format(cell, *sorted(values)))
    return min(values, key=abs)
