"""From a file to plain data. Every file that a user wrote is read here, within fixed limits."""

import json
import os
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from railway._errors import InputError
from railway._tables.encodings import Encoding, check_encoding, note_guess, readings, undecided

MAX_FILE_MB = 20
MAX_YAML_MB = 2
MAX_DEPTH = 32

#: In a YAML file, with each alias counted as all that it stands for.
MAX_YAML_VALUES = 1_000_000

_TOO_DEEP = f"is nested more than {MAX_DEPTH} levels deep"

#: The TOML reader's work grows with the square of the parts of one key.
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{MAX_DEPTH}}}""")

_ENCODING_COMMENT = re.compile(rb"# *(?:en)?coding *[:=] *([\w-]{1,40})")

T = TypeVar("T")


class _LimitError(Exception):
    """The text is valid, and too much."""


def beside(file: Path, name: str) -> Path:
    """The file that another one names. Where the locale cannot spell it, it is taken as UTF-8."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        name = os.fsdecode(name.encode(errors="replace"))
    return file.parent / name


@contextmanager
def opened(file: Path) -> Iterator[BinaryIO]:
    """A user's file, for reading its bytes."""
    try:
        stream = file.open("rb")
    except OSError as error:
        raise InputError(file, "", f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(file, "", "is not a possible file name") from None
    with stream:
        yield stream


def read_bytes(file: Path, most_mb: int = MAX_FILE_MB) -> bytes:
    """All of a file that is not too large."""
    with opened(file) as stream:
        data = stream.read(most_mb * 1_000_000 + 1)
    if len(data) > most_mb * 1_000_000:
        raise InputError(file, "", f"is larger than {most_mb} MB")
    return data


def parsed(data: bytes, file: Path, parse: Callable[[str], T], encoding: Encoding) -> T:
    """What `parse` makes of a file's text. Its encoding may be in doubt only if that is moot."""
    first, *others = found = readings(data, file, encoding)
    result = parse(first.text)
    for other in others:
        with suppress(InputError, ValueError):
            if parse(other.text) == result:
                continue
        raise undecided(file, found, encoding)
    if not others:
        note_guess(file, first, encoding)
    return result


def read_toml(file: Path) -> dict[str, Any]:
    """The table at the top of a TOML file."""
    return _read(file, "TOML", _parse_toml, MAX_FILE_MB)


def read_json(file: Path, most_mb: int = MAX_FILE_MB) -> dict[str, Any]:
    """The object at the top of a JSON file."""
    return _read(file, "JSON", partial(json.loads, object_pairs_hook=_unique_keys), most_mb)


def read_yaml(file: Path) -> dict[str, Any]:
    """The mapping at the top of a YAML 1.2 file."""
    return _read(file, "YAML", _parse_yaml, MAX_YAML_MB)


def read_json_or_yaml(file: Path) -> dict[str, Any]:
    """By the end of the file's name."""
    return read_json(file) if file.suffix.lower() == ".json" else read_yaml(file)


def _read(
    file: Path, language: str, parse: Callable[[str], object], most_mb: int
) -> dict[str, Any]:
    data = read_bytes(file, most_mb)
    try:
        encoding = Encoding() if language == "JSON" else _stated_in(data)
        document = parsed(data, file, lambda text: _shallow(parse(text)), encoding)
    except ValueError as error:
        raise InputError(file, "", f"is not valid {language}: {error}") from None
    except RecursionError:
        raise InputError(file, "", _TOO_DEEP) from None
    except _LimitError as error:
        raise InputError(file, "", str(error)) from None
    if not isinstance(document, dict):
        raise InputError(file, "", f"must hold keys and values in {language}")
    return document


def _stated_in(data: bytes) -> Encoding:
    """A comment that names no known encoding is only a comment."""
    how = "begin it with the line `# encoding: NAME`"
    with suppress(ValueError):
        if stated := _ENCODING_COMMENT.match(data):
            return Encoding(check_encoding(stated[1].decode()), how)
    return Encoding(None, how)


def _shallow(document: object) -> object:
    level = [document]
    for _ in range(MAX_DEPTH + 1):
        level = [inner for outer in level for inner in _parts(outer)]
    if level:
        raise _LimitError(_TOO_DEEP)
    return document


def _parts(value: object) -> Iterable[object]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()


def _parse_toml(text: str) -> object:
    if _LONG_KEY.search(re.sub(r"(?m)^[ \t]*+#.*", "", text)):
        raise _LimitError(_TOO_DEEP)
    return tomllib.loads(text)


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} is given twice")
        table[key] = value
    return table


def _parse_yaml(text: str) -> object:
    from ruamel.yaml import YAML  # slow to import, and few runs need it
    from ruamel.yaml.error import MarkedYAMLError, YAMLError

    try:
        if "*" in text:
            _count_values(YAML(typ="safe", pure=True).compose(text), {})
        return YAML(typ="safe", pure=True).load(text)
    except MarkedYAMLError as error:
        where = f" (at line {error.problem_mark.line + 1})" if error.problem_mark else ""
        raise ValueError(f"{error.problem}{where}") from None
    except (YAMLError, TypeError, AssertionError, KeyError) as error:
        # The reader reports an unknown version, a bad tag and a list as a key in these ways.
        raise ValueError(str(error).partition("\n")[0]) from None


def _count_values(node: Any, counted: dict[int, int]) -> int:
    """A node that holds an alias of itself has no end, and so counts as too many."""
    if id(node) not in counted:
        counted[id(node)] = MAX_YAML_VALUES + 1
        value = node if isinstance(node, tuple) else getattr(node, "value", "")
        parts = () if isinstance(value, str) else value
        counted[id(node)] = 1 + sum(_count_values(part, counted) for part in parts)
    if counted[id(node)] > MAX_YAML_VALUES:
        raise _LimitError(f"has aliases that stand for more than {MAX_YAML_VALUES} values")
    return counted[id(node)]
