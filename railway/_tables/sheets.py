"""The rows of a CSV file, an Excel workbook or an OpenDocument spreadsheet."""

import csv
import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, iterparse
from zipfile import ZipFile

from railway._errors import InputError
from railway._tables.archives import check_members, unpacking

MAX_ROWS = 100_000
MAX_UNPACKED_MB = 100

#: Columns beyond this are not read from a workbook.
_MOST_COLUMNS = 200

_DELIMITERS = ",;\t|"

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)


class Number(NamedTuple):
    """A cell that a workbook holds as a number. Its unit is `%` if it is shown so."""

    value: float
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.value:.15g}{self.unit}"


class BrokenQuote(str):
    """The one cell of a row that cannot be divided. Above the headings it does no harm."""


Cell = str | Number
#: With its number in the file.
Row = tuple[int, list[Cell]]


class Sheet(NamedTuple):
    """A sheet of a workbook, by its name; or a CSV file, as one delimiter divides it."""

    name: str
    delimiter: str
    rows: Iterator[Row]

    def place(self, number: int) -> str:
        """The words that locate a row."""
        return f"line {number}" if self.delimiter else f"sheet {self.name!r}, row {number}"


def csv_sheets(text: str) -> list[Sheet]:
    """One for each delimiter."""
    return [Sheet("", delimiter, _csv_rows(text, delimiter)) for delimiter in _DELIMITERS]


def workbook_sheets(data: bytes, file: Path) -> list[Sheet]:
    """Those of an `.xlsx` or `.ods` file."""
    with unpacking(file), ZipFile(io.BytesIO(data)) as archive:
        check_members(archive.infolist(), file, MAX_UNPACKED_MB)
        if "content.xml" in archive.namelist():
            return _ods_sheets(archive.read("content.xml"), file)
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(file, "", "is an archive, and no .xlsx or .ods workbook")
    return _xlsx_sheets(data, file)


def _csv_rows(text: str, delimiter: str) -> Iterator[Row]:
    """Read strictly: a quote that is not closed would else swallow the rest of the table."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        line = reader.line_num + 1
        try:
            yield line, list[Cell](next(reader))
        except StopIteration:
            return
        except csv.Error as error:
            yield line, [BrokenQuote(error)]


def _xlsx_sheets(data: bytes, file: Path) -> list[Sheet]:
    try:
        from openpyxl import load_workbook
    except ImportError:
        cause = "an Excel workbook needs an extra: pip install '.[xlsx]' in railrig's folder"
        raise InputError(file, "", cause) from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and charts, which are not read
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=is_values).worksheets
                for is_values in (True, False)
            )
            return [
                Sheet(sheet.title, "", iter([*_xlsx_rows(sheet, written, file)]))
                for sheet, written in zip(values, formulas, strict=True)
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part makes it raise
        raise InputError(file, "", f"is no whole Excel workbook: {error}") from None


def _xlsx_rows(sheet: Any, written: Any, file: Path) -> Iterator[Row]:
    for each in (sheet, written):
        each.reset_dimensions()  # some programs state them wrongly
    rows = zip(sheet.iter_rows(), written.iter_rows(values_only=True), strict=True)
    count = 0
    for number, (cells, formulas) in enumerate(rows, start=1):
        row = [*map(_xlsx_cell, cells[:_MOST_COLUMNS], formulas)]
        count += any(row)
        if count > MAX_ROWS or number > 2**20:
            raise InputError(file, f"sheet {sheet.title!r}", f"has more than {MAX_ROWS} rows")
        if any(row):
            yield number, row


def _xlsx_cell(cell: Any, formula: object) -> Cell:
    """A formula that has never been worked out stays as it is written, and so is no number."""
    if cell.value is None:
        return "" if formula is None or cell.data_type == "str" else str(formula)
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return _not_a_ratio(str(cell.value)) if cell.is_date else str(cell.value)
    is_percentage = "%" in cell.number_format.replace('"%"', "").replace("\\%", "")
    return Number(100 * cell.value, "%") if is_percentage else Number(cell.value)


def _not_a_ratio(shown: str) -> str:
    """A spreadsheet takes `1:80` for a time, and `1/80` for a date."""
    return f"the date or time {shown}"


def _ods_sheets(content: bytes, file: Path) -> list[Sheet]:
    sheets, rows, number = [], list[Row](), 1
    try:
        for _, element in iterparse(io.BytesIO(content)):
            if element.tag == f"{_TABLE}table-row":
                repeats, cells = _repeats(element, "rows"), _ods_cells(element)
                if any(cells):
                    if len(rows) + repeats > MAX_ROWS:
                        raise InputError(file, "", f"has more than {MAX_ROWS} rows")
                    rows += [(number + more, cells) for more in range(repeats)]
                number += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets.append(Sheet(element.get(f"{_TABLE}name", ""), "", iter(rows)))
                rows, number = [], 1
    except (ParseError, ValueError, LookupError, RecursionError) as error:
        raise InputError(file, "", f"is no whole OpenDocument spreadsheet: {error}") from None
    return sheets


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", "1")), 1)


def _ods_cells(row: Element) -> list[Cell]:
    cells: list[Cell] = []
    for cell in row:
        cells += [_ods_cell(cell)] * min(_repeats(cell, "columns"), _MOST_COLUMNS - len(cells))
    return cells


def _ods_cell(cell: Element) -> Cell:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value", "")
    if kind in ("float", "percentage"):
        return Number(float(value)) if kind == "float" else Number(100 * float(value), "%")
    shown = " ".join(map(_ods_text, cell.findall(f"{_TEXT}p")))
    return _not_a_ratio(shown) if kind in ("date", "time") else shown


def _ods_text(element: Element) -> str:
    own = " " if element.tag in (f"{_TEXT}s", f"{_TEXT}line-break") else element.text or ""
    return own + "".join(_ods_text(part) + (part.tail or "") for part in element)
