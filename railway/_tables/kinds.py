"""Keys that name something: a `kind` that picks the other keys, a train, a track."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeVar

from railway._errors import InputError
from railway._tables.tables import Table, checked, spelt_as, suggestion

T = TypeVar("T", bound=Table)


def by_kind(kinds: Mapping[str, type[T]], table: dict[str, Any], file: Path | str, key: str) -> T:
    """A table, checked against the model of its kind. The kind may be in any case."""
    kind = table.get("kind")
    if not isinstance(kind, str):
        raise InputError(file, f"{key}.kind", f"is required, as text; {suggestion('', kinds)}")
    if kind not in kinds and (respelt := spelt_as(kind, kinds)):
        kind = table["kind"] = respelt
    if kind not in kinds:
        raise InputError(file, f"{key}.kind", f"unknown kind {kind!r}; {suggestion(kind, kinds)}")
    return checked(kinds[kind], table, file, key)


def train_numbers(
    trains: Mapping[str, frozenset[int]], name: str, file: Path | str, key: str
) -> frozenset[int]:
    """The trains that an id stands for: one, or a series."""
    if name not in trains:
        cause = f"there is no train {name!r}; {suggestion(name, trains)}"
        raise InputError(file, f"{key}.train", cause)
    return trains[name]


def known(name: str, names: Collection[str | None], what: str, file: Path | str, key: str) -> str:
    """A name, which must be that of a track, of points or of a station."""
    if name not in names:
        hint = f"; {suggestion(str(name), filter(None, names))}" if names else ""
        raise InputError(file, key, f"there is no {what} {name!r}{hint}")
    return name
