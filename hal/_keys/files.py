"""Key files. Each is readable by its owner alone, and none is ever overwritten."""

import json
import os
import secrets
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from hal.radio import KEY_BYTES
from railway import InputError
from railway._tables import read_json

FORMAT = 1
WAYSIDE_FILE = "wayside.keys"

_OWNER_ALONE = 0o600
_GROUP_AND_OTHERS = 0o077


def train_file(train: str) -> str:
    """The name of the file that holds one train's key alone."""
    return f"train-{quote(train, safe='')}.keys"


def make_keys(folder: Path, trains: Sequence[str]) -> list[Path]:
    """Write a new random key for each train."""
    return write_keys(folder, {train: secrets.token_bytes(KEY_BYTES) for train in trains})


def write_keys(folder: Path, given: Mapping[str, bytes], *, one_file: bool = False) -> list[Path]:
    """Write all of the keys for the wayside, and each for its own train."""
    keys = {train: key.hex() for train, key in given.items()}
    contents = {folder / WAYSIDE_FILE: keys}
    if not one_file:
        contents.update({folder / train_file(train): {train: key} for train, key in keys.items()})
    written: list[Path] = []
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for file, held in contents.items():
            descriptor = os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, _OWNER_ALONE)
            written.append(file)
            with os.fdopen(descriptor, "w", encoding="utf-8") as stream:
                stream.write(json.dumps({"format": FORMAT, "keys": held}, indent=2) + "\n")
    except OSError as error:
        for file in written:
            file.unlink()
        exists = isinstance(error, FileExistsError)
        cause = "exists, and is never overwritten" if exists else f"{error.strerror}"
        raise InputError(error.filename or folder, "", cause) from None
    return written


def read_keys(file: Path, trains: Sequence[str]) -> list[bytes]:
    """The key of each of some trains. No message shows any part of one."""
    document = read_json(file)
    if file.stat().st_mode & _GROUP_AND_OTHERS:
        raise InputError(file, "", "can be read by others; restrict it with chmod 600")
    if document.get("format") != FORMAT or not isinstance(document.get("keys"), dict):
        raise InputError(file, "format", f"is not a railrig key file of format {FORMAT}")
    return [_key(document["keys"].get(train), file, f"keys.{train}") for train in trains]


def _key(text: object, file: Path, name: str) -> bytes:
    if text is None:
        raise InputError(file, name, "is missing; make the files again with `railrig keys`")
    try:
        key = bytes.fromhex(text) if isinstance(text, str) else b""
    except ValueError:
        key = b""
    if len(key) != KEY_BYTES:
        raise InputError(file, name, f"must be {2 * KEY_BYTES} hexadecimal digits")
    return key
