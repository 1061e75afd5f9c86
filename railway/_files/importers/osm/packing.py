"""How a map's file is packed, and whether it unpacks to too much."""

import bz2
import gzip
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from railway._errors import InputError
from railway._tables import opened

#: Once unpacked. The places of all a map's nodes are held while it is read, and PBF has many.
MAX_XML_MB = 1000
MAX_PBF_MB = 500

_CHUNK_BYTES = 1 << 24

#: The PBF format's own limit for the header of a block.
_MOST_HEADER_BYTES = 1 << 16

# The numbers of the fields that give sizes: in a block's header, and in the block.
_DATA_SIZE, _RAW_SIZE = 3, 2


def osm_format(file: Path) -> str | None:
    """The name that osmium has for it, by the file's first bytes. None if it is no map."""
    with opened(file) as stream:
        head = stream.read(200)
    if b"OSMHeader" in head[:20]:
        return "pbf"
    if head.startswith((b"\x1f\x8b", b"BZh")):
        return "osm.bz2" if head.startswith(b"BZh") else "osm.gz"
    return "osm" if head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<") else None


def check_size(file: Path, form: str) -> None:
    """Refuse a map that is too large, before any of it is read."""
    most_mb, total = MAX_PBF_MB if form == "pbf" else MAX_XML_MB, 0
    try:
        with opened(file) as stream:
            for size in _block_sizes(stream) if form == "pbf" else _chunk_sizes(stream, form):
                total += size
                if total > most_mb * 1_000_000:
                    cause = f"comes to more than {most_mb:,} MB unpacked; cut its railways out "
                    raise InputError(file, "", cause + "first, with `osmium tags-filter`")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(file, "", f"is damaged or cut short: {error}") from None


def _chunk_sizes(stream: IO[bytes], form: str) -> Iterator[int]:
    if form == "osm":
        yield stream.seek(0, 2)
        return
    with gzip.open(stream) if form == "osm.gz" else bz2.open(stream) as unpacked:
        while chunk := unpacked.read(_CHUNK_BYTES):
            yield len(chunk)


def _block_sizes(stream: IO[bytes]) -> Iterator[int]:
    """Each block states its own, and osmium unpacks none beyond that."""
    while length := stream.read(4):
        header = stream.read(min(int.from_bytes(length), _MOST_HEADER_BYTES))
        start, size = stream.tell(), _field(header, _DATA_SIZE)
        block = stream.read(min(size, 2 * _CHUNK_BYTES))
        if not size or len(block) < size:
            raise EOFError(f"the block at byte {start} is not whole")
        yield max(size, _field(block, _RAW_SIZE))


def _field(message: bytes, wanted: int) -> int:
    """A whole number in a protocol buffer that has only those and strings; 0 if it is not there."""
    at, found = 0, 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7:
            at += value
        elif key >> 3 == wanted:
            found = max(found, value)
    return found


def _varint(message: bytes, start: int) -> tuple[int, int]:
    value = 0
    for place, byte in enumerate(message[start : start + 10]):
        value |= (byte & 0x7F) << (7 * place)
        if byte < 0x80:
            return value, start + place + 1
    raise EOFError("a block has a number with no end")
