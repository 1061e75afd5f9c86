"""Checks plain data against a model, and words the first fault for the person who wrote it."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import reduce
from operator import getitem
from pathlib import Path
from reprlib import repr as brief
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from railway._errors import InputError
from railway._tables.documents import read_toml
from railway._tables.units import in_our_unit, other_unit


class Table(BaseModel):
    """A table of one of railrig's own files. It takes no unknown key and converts no text."""

    model_config = ConfigDict(
        extra="forbid", strict=True, allow_inf_nan=False, frozen=True, defer_build=True
    )


class ForeignTable(Table):
    """A table of another tool's format, which may hold more than railrig reads."""

    model_config = ConfigDict(extra="ignore")


T = TypeVar("T", bound=Table)

_TYPE_NAMES = {
    "float_type": "a number",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list",
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
}


def checked(model: type[T], data: object, file: Path | str, within: str = "") -> T:
    """`data` as a `model`. `within` is the key under which it stands in the file.

    A word from a fixed choice may be in any case, and is then put right in `data`.
    """
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = error.errors(include_url=False)
    if sum(_respell(data, fault) for fault in faults):
        return checked(model, data, file, within)
    # A misspelt key also leaves its right spelling missing. The misspelling is the cause.
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    raise InputError(file, _key(within, fault["loc"]), _cause(model, fault))


def read_versioned(model: type[T], file: Path, version: int) -> T:
    """One of railrig's own TOML files."""
    return checked(model, read_format(file, version), file)


def read_format(file: Path, version: int) -> dict[str, Any]:
    """Its plain data. Another format is refused before any key of it is."""
    document = read_toml(file)
    given = document.get("format", version)
    if isinstance(given, int) and given != version:
        raise InputError(file, "format", f"is {given}, and this railrig reads format {version}")
    return document


def spelt_as(word: object, known: Iterable[str]) -> str | None:
    """The known word that differs from one only in case, or in hyphens and spaces."""
    plain = re.sub("[- ]", "_", word.strip().casefold()) if isinstance(word, str) else None
    return next((each for each in known if re.sub("[- ]", "_", each.casefold()) == plain), None)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or else all of them."""
    choices = sorted(known)
    lowered = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), lowered, n=1, cutoff=0.5):
        return f"did you mean {lowered[nearest[0]]!r}?"
    return "known: " + ", ".join(choices[:30]) + (", …" if choices[30:] else "")


def _respell(data: Any, fault: ErrorDetails) -> bool:
    if fault["type"] != "literal_error" or not fault["loc"]:
        return False
    if word := spelt_as(fault["input"], re.findall("'([^']*)'", fault["ctx"]["expected"])):
        *parents, key = fault["loc"]
        reduce(getitem, parents, data)[key] = word
    return bool(word)


def _unknown(key: str, value: object, known: list[str]) -> str:
    if instead := in_our_unit(key, value, known):
        return instead
    hint = suggestion(key, known)
    return hint + "".join(other_unit(key, each) for each in known if f"mean {each!r}" in hint)


def _key(within: str, location: Sequence[int | str]) -> str:
    """A location as users read it. Entries of a list count from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location)
    return (within + "".join(parts)).removeprefix(".")


def _cause(model: type[Table], fault: ErrorDetails) -> str:
    kind, given = fault["type"], brief(fault["input"])
    if kind == "extra_forbidden":
        *parents, key = fault["loc"]
        return f"unknown key; {_unknown(str(key), fault['input'], _keys_at(model, parents))}"
    if kind == "missing":
        return "is required"
    if kind in _TYPE_NAMES:
        return f"must be {_TYPE_NAMES[kind]}, not {given}"
    if kind == "too_short":
        return f"needs at least {fault['ctx']['min_length']}, and has {len(fault['input'])}"
    if kind == "too_long":
        return f"takes at most {fault['ctx']['max_length']}, and has {len(fault['input'])}"
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    _, should, rule = fault["msg"].partition(" should ")
    return f"must {rule}, not {given}" if should else f"{fault['msg']}: {given}"


def _keys_at(model: type[Table], location: Sequence[int | str]) -> list[str]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    keys = [part for part in location if isinstance(part, str)]
    if not keys:
        return list(fields)
    return _keys_at(_tables_in(fields[keys[0]].annotation)[0], keys[1:])


def _tables_in(annotation: Any) -> list[type[Table]]:
    if inner := get_args(annotation):
        return [table for part in inner for table in _tables_in(part)]
    return [annotation] if isinstance(annotation, type) and issubclass(annotation, Table) else []
