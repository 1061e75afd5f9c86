"""Which column of a table holds what, by its heading."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from railway._tables.quantities import ONE_IN, plain_words
from railway._tables.units import GRADIENT, Units

#: Words that add nothing to a heading, as in "Position in m".
_FILLERS = ("in", "of", "the")


class Column(NamedTuple):
    """The names that a column may have in its heading, beside its unit. Text has no `units`.

    The name "" stands for a unit alone. `others` count only where no column has one of `names`.
    """

    names: Sequence[str]
    others: Sequence[str]
    units: Units | None = None
    is_required: bool = True
    #: It is taken if neither heading nor cell has one, but only under one of the `others`: a
    #: column that is headed just "Platform" holds no lengths.
    usual_unit: str = ""


class Place(NamedTuple):
    """Where a column is in its row, and the unit in its heading, if that has one."""

    at: int
    unit: str
    heading: str


class TwoColumnsError(Exception):
    """Two headings fit the key in its argument equally well."""


def find_columns(headings: Sequence[str], columns: Mapping[str, Column]) -> dict[str, Place]:
    """By key. No column serves two keys."""
    words = [plain_words(heading[:200]) for heading in headings]
    places: dict[str, Place] = {}
    for key, column in columns.items():
        taken = {place.at for place in places.values()}
        fits = sorted(
            (fit[0], Place(index, fit[1], headings[index]))
            for index, each in enumerate(words)
            if each and index not in taken and (fit := _fit(each, column))
        )
        if len(fits) > 1 and fits[0][0] == fits[1][0]:
            raise TwoColumnsError(key)
        if fits:
            places[key] = fits[0][1]
    # Beside "From (km)", a bare "To" may as well hold the name of a place.
    with_units = [columns[key].units for key, place in places.items() if place.unit]
    return {
        key: place
        for key, place in places.items()
        for column in [columns[key]]
        if place.unit or column.is_required or column.usual_unit or column.units not in with_units
    }


def _fit(words: list[str], column: Column) -> tuple[tuple[bool, ...], str] | None:
    """How poorly a heading fits, and its unit."""
    whole = "".join(word for word in words if word not in _FILLERS)
    units = {**(column.units or {}), **({ONE_IN: 0} if column.units is GRADIENT else {})}
    names = ["".join(name.split()) for name in (*column.names, *column.others)]
    for unit in ("", *units):
        for name in (whole.removesuffix(unit), whole.removeprefix(unit)):
            if name in names and name + unit and len(name + unit) == len(whole):
                is_other = names.index(name) >= len(column.names)
                is_metric = units.get(unit, 1) in (1, 10, 1000)
                if not unit and column.usual_unit and not is_other:
                    return None
                return (not unit, is_other, not is_metric), unit
    return None
