"""Zip archives, which may unpack to far more than they take up."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipInfo

from railway._errors import InputError

ZIP_MARK = b"PK\x03\x04"

_ENCRYPTED = 0x1


def check_members(members: Iterable[ZipInfo], file: Path, most_mb: int) -> None:
    """Refuse those that come to too much. None is ever read beyond the size that it states."""
    total = 0
    for member in members:
        total += member.file_size
        if member.flag_bits & _ENCRYPTED:
            raise InputError(file, member.filename, "is locked with a password")
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError(file, member.filename, "must be packed by the usual method, deflate")
    if total > most_mb * 1_000_000:
        cause = f"unpacks to {total / 1e6:,.0f} MB, and {most_mb:,} MB is the most"
        raise InputError(file, "", cause)


@contextmanager
def unpacking(file: Path) -> Iterator[None]:
    """Words each way in which an archive shows that it is damaged."""
    try:
        yield
    except (BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, ValueError) as error:
        raise InputError(file, "", f"is no whole zip archive: {error}") from None
