"""What the railtoolkit formats for paths and for trains have in common."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, TypeVar

from railway._errors import InputError
from railway._tables import suggestion


class _Identified(Protocol):
    @property
    def id(self) -> str: ...


T = TypeVar("T", bound=_Identified)


def expect_schema(document: dict[str, Any], file: Path, name: str) -> None:
    """Refuse a file that says it is of another schema."""
    schema = document.get("schema")
    if not isinstance(schema, str) or not schema.endswith(f"/{name}.json"):
        raise InputError(file, "schema", f"must name railtoolkit's {name}.json")


def by_id(entries: Sequence[T], file: Path, key: str) -> dict[str, T]:
    """The entries of a list by their ids, which must differ."""
    found: dict[str, T] = {}
    for number, entry in enumerate(entries, start=1):
        if entry.id in found:
            raise InputError(file, f"{key}[{number}].id", f"{entry.id!r} is used twice")
        found[entry.id] = entry
    return found


def chosen(entries: Sequence[T], wanted: str | None, file: Path, key: str) -> tuple[str, T]:
    """The entry with the wanted id, or else the first, and the key under which it stands."""
    ids = list(by_id(entries, file, key))
    if wanted is not None and wanted not in ids:
        raise InputError(file, key, f"none has the id {wanted!r}; {suggestion(wanted, ids)}")
    index = 0 if wanted is None else ids.index(wanted)
    return f"{key}[{index + 1}]", entries[index]
