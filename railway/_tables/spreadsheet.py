"""Tables as engineers keep them. docs/tables.md says what is accepted."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from railway._errors import InputError
from railway._tables.archives import ZIP_MARK
from railway._tables.documents import parsed, read_bytes
from railway._tables.encodings import Encoding
from railway._tables.headings import Column, Place, TwoColumnsError, find_columns
from railway._tables.notes import counted, listed, note
from railway._tables.quantities import decimal_marks, plain_words, quantity
from railway._tables.sheets import (
    MAX_ROWS,
    BrokenQuote,
    Cell,
    Sheet,
    csv_sheets,
    workbook_sheets,
)

#: The headings must be within so many rows of the top.
_TITLE_ROWS = 50

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"

#: The label of a row that sums up others, with no spaces or signs.
_SUM = re.compile(
    r"(grand|sub|line|route)?(totals?|totaal|totale|sum|summe|gesamt|average"
    r"|合計|小計|総計|計|合计|小计|总计|總計|합계|소계|итого|всего)"
    r"(line|route|track|of)*(length|distance|stations|länge|m|km|\d)*"
)

#: A cell may have been broken into lines to fit its column.
_SPACES = re.compile(r"[\t\n][\t\n ]*")

_Row = tuple[str, dict[str, Cell]]


class _Table(NamedTuple):
    """What is taken from a sheet. Each row has the words that locate it."""

    delimiter: str
    places: dict[str, Place]
    rows: list[_Row]
    left_out: list[str]


def read_table(
    file: Path, title: str, columns: Mapping[str, Column], encoding: Encoding
) -> list[tuple[str, dict[str, object]]]:
    """The rows, each with the words that locate it, and its cells that are not empty, by key.

    Of several sheets with such columns, the one whose name is most like `title` is read.
    """
    data = read_bytes(file)
    if data.startswith(_OLD_EXCEL_MARK):
        cause = "is an old .xls workbook, or has a password; save it as .xlsx, .ods or CSV"
        raise InputError(file, "", cause)
    if data.startswith(ZIP_MARK):
        table = _first_table(_by_title(workbook_sheets(data, file), title), columns, file)
    else:
        table = parsed(
            data, file, lambda text: _first_table(csv_sheets(text), columns, file), encoding
        )
    headings = listed([place.heading for place in table.places.values()])
    note("read", file, f"{counted(len(table.rows), 'row')} of {title}, from {headings}")
    for what in table.left_out:
        note("left out", file, what)
    numbers = (cell for _, row in table.rows for key, cell in row.items() if columns[key].units)
    marks = decimal_marks(numbers, table.delimiter)
    found = [(row[0], _values(row, table.places, columns, marks, file)) for row in table.rows]
    for key, place in table.places.items():
        if "distance" not in plain_words(place.heading):
            continue
        values = [value for _, row in found if isinstance(value := row.get(key), float)]
        if sorted(values) not in (values, values[::-1]):
            cause = "goes up and down, so it may be from row to row; give positions along the line"
            raise InputError(file, repr(place.heading), cause)
    return found


def _by_title(sheets: list[Sheet], title: str) -> list[Sheet]:
    stems = [word.removesuffix("s") for word in plain_words(title)]
    return sorted(sheets, key=lambda sheet: -sum(stem in sheet.name.casefold() for stem in stems))


def _first_table(sheets: list[Sheet], columns: Mapping[str, Column], file: Path) -> _Table:
    required = [key for key, column in columns.items() if column.is_required]
    nearest: dict[str, Place] = {}
    for sheet in sheets:
        top = [*islice(sheet.rows, _TITLE_ROWS + 1)]
        for at, (number, cells) in enumerate(top[:_TITLE_ROWS]):
            headings, below = [str(cell).strip() for cell in cells], top[at + 1 :]
            if below and _are_units(units := [str(cell) for cell in below[0][1]], columns):
                headings = [
                    " ".join(both).strip() for both in zip_longest(headings, units, fillvalue="")
                ]
                del below[0]
            try:
                places = find_columns(headings, columns)
            except TwoColumnsError as error:
                raise InputError(
                    file, sheet.place(number), f"has two columns for {error}"
                ) from None
            if all(key in places for key in required):
                rest = sheet._replace(rows=chain(below, sheet.rows))
                table = _table(rest, headings, places, file)
                if others := [each.name for each in sheets if each.name != sheet.name]:
                    table.left_out.append(f"all sheets but {sheet.name!r}: {listed(others)}")
                return table
            nearest = max(nearest, places, key=len)
    missing = next(key for key in required if key not in nearest)
    names = ", ".join(filter(None, columns[missing].names))
    unit = f", with its unit, as in {missing}" if columns[missing].units else ""
    raise InputError(file, "", f"has no column for {missing}; head one with any of: {names}{unit}")


def _are_units(cells: list[str], columns: Mapping[str, Column]) -> bool:
    """Whether a row only gives the units of the headings above it."""
    words = {"".join(plain_words(cell[:60])) for cell in cells} - {""}
    return bool(words) and words <= {unit for each in columns.values() for unit in each.units or ()}


def _table(sheet: Sheet, headings: list[str], places: dict[str, Place], file: Path) -> _Table:
    width = max(at for at, heading in enumerate(headings, 1) if heading)
    used = {place.at for place in places.values()}
    unused = {at: heading for at, heading in enumerate(headings) if heading and at not in used}
    rows, sums = [], []
    for number, written in sheet.rows:
        where = sheet.place(number)
        if written and isinstance(written[0], BrokenQuote):
            raise InputError(file, where, f"has a quote that does not end a cell: {written[0]}")
        cells = [
            _SPACES.sub(" ", cell.strip()) if isinstance(cell, str) else cell for cell in written
        ]
        if not any(cells) or cells[:width] == headings[:width]:  # as at the top of each page
            continue
        if _is_a_sum(cells):
            sums.append(where)
            continue
        if sheet.delimiter and any(cells[width:]):
            cause = "has more cells than there are headings; is a decimal comma outside quotes?"
            raise InputError(file, where, cause)
        for at, cell in enumerate(cells):
            if cell and at not in used:
                unused.setdefault(at, f"column {at + 1}")
        if held := {
            k: cells[at] for k, (at, _, _) in places.items() if at < len(cells) and cells[at]
        }:
            rows.append((where, held))
        if len(rows) > MAX_ROWS:
            raise InputError(file, "", f"has more than {MAX_ROWS} rows")
    left_out = [f"columns that are not used: {listed(unused.values())}"] * bool(unused)
    left_out += [f"{where}, which is a total" for where in sums[:10]]
    return _Table(sheet.delimiter, places, rows, left_out)


def _is_a_sum(cells: Sequence[Cell]) -> bool:
    """By the first cell that has words."""
    for cell in cells:
        if isinstance(cell, str) and cell[:1].isalpha():
            return bool(_SUM.fullmatch("".join(plain_words(cell[:60]))))
    return False


def _values(
    row: _Row,
    places: dict[str, Place],
    columns: Mapping[str, Column],
    marks: set[str],
    file: Path,
) -> dict[str, object]:
    where, cells = row
    values: dict[str, object] = {}
    for key, cell in cells.items():
        units, unit = columns[key].units, places[key].unit
        if not unit and (unit := columns[key].usual_unit):
            note("assumed", file, f"the column for {key} is in {unit}, where a cell does not say")
        try:
            values[key] = quantity(cell, units, unit, marks) if units else str(cell)
        except ValueError as error:
            raise InputError(file, f"{where}.{key}", str(error)) from None
    return values
