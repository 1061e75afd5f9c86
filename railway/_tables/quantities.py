"""A cell of a table as a number, however it is written: `1,200.5`, `1+300`, `50 mph`, `1 in 80`."""

import re
import unicodedata
from collections.abc import Iterable

from railway._tables.sheets import Cell, Number
from railway._tables.units import CHAIN_M, GRADIENT, LENGTH, Units

#: In place of a unit: the cells are the N of a gradient of 1 in N.
ONE_IN = "1in"

#: For each decimal mark, a number that may have the other mark between its thousands.
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(([1-9]\d{{0,2}}([{other} ']\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}

_WITH_A_UNIT = re.compile(r"(.*[\d.,]) ?([^\d.,]*)")
_KILOMETRE_POST = re.compile(
    r"(?:[pd]?km? ?)?(-?)(\d+)(?: ?\+ ?(?=\d{3}\b|\d{3}m)| ?km? ?)(\d{1,3}(?:[.,]\d+)?) ?m?"
)
_MILES_AND_CHAINS = re.compile(r"(\d+) ?(?:m|mi|miles?) ?(\d+(?:\.\d+)?) ?(?:ch|chains?)")
_RATIO = re.compile(r"([+-]?) ?1 ?(?:in|:|/) ?(.*)")
_WAY = re.compile(r"(.*\d.*?) ?\(?\b(rising|rise|r|up|falling|fall|f|down)\)?")
_LEVEL = ("level", "l", "flat")

_MOST_LETTERS = 100


def plain_words(text: str) -> list[str]:
    """The words of a heading or a unit, with the signs for units spelt out."""
    text = unicodedata.normalize("NFKC", text).casefold()
    text = re.sub(r"‰|\b[o0]/[o0]{2}\b|per ?mille?\b", " permille ", text).replace("%", " percent ")
    text = re.sub(r"\b1 ?(in|:) ?[nx]?\b", f" {ONE_IN} ", text)
    return re.findall(r"[^\W_]+", text)


def decimal_marks(cells: Iterable[Cell], delimiter: str) -> set[str]:
    """Those with which every number of a table can be read."""
    typed = (_WITH_A_UNIT.fullmatch(_typed(cell)) for cell in cells if isinstance(cell, str))
    numbers = [
        found[1]
        for found in typed
        if found and any(form.fullmatch(found[1]) for form in _NUMBER.values())
    ]
    marks = {mark for mark, form in _NUMBER.items() if all(map(form.fullmatch, numbers))}
    if len(marks) > 1 and delimiter == "," and not any("," in each for each in numbers):
        return {"."}
    return marks or set(_NUMBER)


def quantity(cell: Cell, units: Units, unit: str, marks: set[str]) -> float:
    """In railrig's own unit. `unit` is the heading's, if it has one; the cell's own overrules it.

    Raises `ValueError` with the cause.
    """
    if isinstance(cell, Number):
        return _scaled(cell.value, units, "".join(plain_words(cell.unit)) or unit, cell)
    text = _typed(cell)
    if units is GRADIENT:
        return _gradient(text, unit, marks, cell)
    if units is LENGTH and (post := _KILOMETRE_POST.fullmatch(text)):
        sign, kilometres, metres = post.groups()
        return (-1 if sign else 1) * (1000 * int(kilometres) + float(metres.replace(",", ".")))
    if units is LENGTH and (mileage := _MILES_AND_CHAINS.fullmatch(text)):
        return int(mileage[1]) * LENGTH["mi"] + float(mileage[2]) * CHAIN_M
    return _plain(text, units, unit, marks, cell)


def _typed(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell[:_MOST_LETTERS]).casefold()
    text = re.sub("[\N{MINUS SIGN}\N{EN DASH}]", "-", text).replace("’", "'")
    return " ".join(text.split()) if len(cell) <= _MOST_LETTERS else ""


def _gradient(text: str, unit: str, marks: set[str], cell: str) -> float:
    if text in _LEVEL:
        return 0.0
    sign = 1
    if (way := _WAY.fullmatch(re.sub(r"(?<=\d)(?=[rf]$)", " ", text))) and "-" not in text:
        text, sign = way[1], -1 if way[2][0] in "fd" else 1
    if ratio := _RATIO.fullmatch(text):
        text, unit, sign = ratio[2], ONE_IN, -sign if ratio[1] == "-" else sign
    return sign * _plain(text, GRADIENT, unit, marks, cell)


def _plain(text: str, units: Units, unit: str, marks: set[str], cell: str) -> float:
    """Kilometres and miles are written to three decimals, so there a lone mark is a decimal one."""
    if units is LENGTH and text.startswith("km"):
        text = f"{text.removeprefix('km').strip()} km"
    found = _WITH_A_UNIT.fullmatch(text)
    digits, own = found.groups() if found else ("", "")
    values = {
        float(re.sub(rf"[^\de+{mark}-]", "", digits).replace(mark, "."))
        for mark in marks
        if _NUMBER[mark].fullmatch(digits)
    }
    if not values or (own and "".join(plain_words(own)) not in units):
        raise ValueError(f"must be a number, not {cell[:40]!r}")
    unit = "".join(plain_words(own)) or unit
    if len(values) > 1 and units.get(unit, 1) < 10:
        cause = "{!r} may be {:g} or {:g}; save the table without thousands separators"
        raise ValueError(cause.format(cell, *sorted(values)))
    return _scaled(min(values, key=abs), units, unit, cell)


def _scaled(value: float, units: Units, unit: str, cell: Cell) -> float:
    """Zero needs no unit, and a gradient of 1 in 0 is how some tables write level."""
    if value == 0:
        return 0.0
    if unit == ONE_IN:
        return 1000 / value
    if unit not in units:
        usual = next(iter(units))
        cause = f"has no unit; add one to the heading, such as ({usual})"
        raise ValueError(f"{str(cell)!r} {cause}" if not unit else f"must not be in {unit}")
    return round(value * units[unit], 9)
