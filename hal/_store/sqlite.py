"""The store port on SQLite. docs/wayside.md has the format."""

import sqlite3
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from zlib import crc32

from railway import InputError

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"RRIG")

_SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT};
CREATE TABLE record (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE seal (checksum INTEGER NOT NULL);
INSERT INTO seal VALUES (0);
COMMIT;
"""


class _DamagedError(Exception):
    """The file is not a whole store."""


class SqliteStore:
    """With no file it lives in memory, for as long as this object does.

    SQLite does not notice a changed byte or a lost row, so every commit also writes the sum of
    the records' CRCs. The rollback journal is used: a lost write-ahead log would go unseen.
    """

    def __init__(self, file: Path | None = None) -> None:
        self._file = file
        self._crcs: dict[str, int] = {}
        self._checksum = 0
        #: Why the last `load` found nothing, if a file was there.
        self.damage: str | None = None
        self._database = self._connect()

    def load(self) -> dict[str, str]:
        """Every record. A damaged file is set aside, and an empty store takes its place."""
        try:
            return self._read()
        except sqlite3.OperationalError as error:
            if _code(error) != sqlite3.SQLITE_ERROR:  # locked or unreadable, and not damaged
                raise self._unusable(error) from None
            self._set_aside(error)
        except (sqlite3.DatabaseError, UnicodeDecodeError, _DamagedError) as error:
            self._set_aside(error)
        return self._read()

    def commit(self, changes: Mapping[str, str | None]) -> None:
        """Write all or nothing. Raises OSError if they are not durable."""
        crcs, checksum = self._crcs, self._checksum
        written, deleted, new_crcs = [], [], {}
        for key, value in changes.items():
            checksum -= crcs.get(key, 0)
            if value is None:
                deleted.append((key,))
            else:
                written.append((key, value))
                new_crcs[key] = crc = _crc(key, value)
                checksum += crc
        try:
            with self._database as database:
                database.executemany("REPLACE INTO record VALUES (?, ?)", written)
                if deleted:
                    database.executemany("DELETE FROM record WHERE key = ?", deleted)
                database.execute("UPDATE seal SET checksum = ?", (checksum,))
        except sqlite3.Error as error:
            raise OSError(f"the store {self._file} cannot be written: {error}") from None
        for (key,) in deleted:
            crcs.pop(key, None)
        crcs.update(new_crcs)
        self._checksum = checksum

    def close(self) -> None:
        """Let go of the file."""
        self._database.close()

    def _connect(self) -> sqlite3.Connection:
        try:
            return sqlite3.connect(self._file.absolute() if self._file else ":memory:", timeout=1)
        except sqlite3.Error as error:
            raise self._unusable(error) from None

    def _read(self) -> dict[str, str]:
        database = self._database
        # The lock is kept, so that a second wayside cannot work from the same store.
        database.executescript(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; BEGIN EXCLUSIVE; COMMIT;"
        )
        if self._value("SELECT count(*) FROM sqlite_master") == 0:
            database.executescript(_SCHEMA)
        if self._value("PRAGMA application_id") != _APPLICATION_ID:
            raise InputError(self._file or "", "", "is a database, and not a wayside's store")
        if (version := self._value("PRAGMA user_version")) != FORMAT:
            cause = f"is {version}, and this railrig reads format {FORMAT}"
            raise InputError(self._file or "", "format", cause)
        if self._value("PRAGMA integrity_check") != "ok":
            raise _DamagedError("its structure is broken")
        records = dict(database.execute("SELECT key, value FROM record"))
        self._crcs = {key: _crc(key, value) for key, value in records.items()}
        self._checksum = sum(self._crcs.values())
        if self._value("SELECT checksum FROM seal") != self._checksum:
            raise _DamagedError("its records do not match their checksum")
        return records

    def _value(self, query: str) -> object:
        row = self._database.execute(query).fetchone()
        return row[0] if row else None

    def _set_aside(self, error: Exception) -> None:
        self._database.close()
        self.damage = str(error)
        if self._file:
            names = (Path(f"{self._file}.damaged-{number}") for number in count(1))
            kept = self._file.rename(next(name for name in names if not name.exists()))
            if (journal := Path(f"{self._file}-journal")).exists():
                journal.rename(f"{kept}-journal")
            self.damage += f"; it is kept as {kept}"
        self._database = self._connect()

    def _unusable(self, error: sqlite3.Error) -> InputError:
        busy = _code(error) == sqlite3.SQLITE_BUSY
        cause = "is in use by another program" if busy else f"cannot be used as a store: {error}"
        return InputError(self._file or "", "", cause)


def _code(error: sqlite3.Error) -> int:
    """Text that cannot be decoded raises an error with no code."""
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR)


def _crc(key: str, value: str) -> int:
    return crc32(f"{key}\0{value}".encode())
