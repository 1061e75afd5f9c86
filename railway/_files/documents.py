"""From a file to plain data. Every file that a user wrote is read and decoded here."""

import codecs
import json
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from railway._errors import InputError

MAX_FILE_BYTES = 20_000_000

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(file: Path) -> str:
    """The text of a file in UTF-8, or in the encoding that its byte-order mark names."""
    try:
        with file.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(file, "", f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(file, "", "is not a possible file name") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(file, "", f"is larger than {MAX_FILE_BYTES // 1_000_000} MB")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(file, f"line {line}", "is not UTF-8 text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError(file, "", "is not UTF-8 text; save it as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(file: Path) -> dict[str, Any]:
    """The table at the top of a TOML file."""
    return _read(file, "TOML", tomllib.loads)


def read_json(file: Path) -> dict[str, Any]:
    """The object at the top of a JSON file."""
    return _read(file, "JSON", lambda text: json.loads(text, object_pairs_hook=_unique_keys))


def read_yaml(file: Path) -> dict[str, Any]:
    """The mapping at the top of a YAML 1.2 file."""
    return _read(file, "YAML", _parse_yaml)


def _read(file: Path, language: str, parse: Callable[[str], object]) -> dict[str, Any]:
    text = read_text(file)
    try:
        document = parse(text)
    except ValueError as error:
        raise InputError(file, "", f"is not valid {language}: {error}") from None
    except RecursionError:
        raise InputError(file, "", "is nested too deeply") from None
    if not isinstance(document, dict):
        raise InputError(file, "", f"must hold keys and values in {language}")
    return document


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
        return YAML(typ="safe", pure=True).load(text)
    except MarkedYAMLError as error:
        where = f" (at line {error.problem_mark.line + 1})" if error.problem_mark else ""
        raise ValueError(f"{error.problem}{where}") from None
    except (YAMLError, TypeError, AssertionError, KeyError) as error:
        # The reader reports an unknown version, a bad tag and a list as a key in these ways.
        raise ValueError(str(error).partition("\n")[0]) from None
