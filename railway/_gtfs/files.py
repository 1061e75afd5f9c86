"""The text files of a feed, in a zip archive or a folder. They are read a row at a time."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO
from zipfile import ZipFile, ZipInfo

from railway._errors import InputError
from railway._tables import Encoding, check_members, opened, stream_encoding, unpacking

#: For all the files that are read, once unpacked. Shapes and the like do not count.
MAX_FEED_MB = 1000

_READ = ("stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies")
_NAMES = {f"{name}{suffix}": f"{name}.txt" for name in _READ for suffix in (".csv", ".txt")}

#: No line of a feed is longer.
_MOST_LETTERS = 1 << 20

_Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class FeedFiles:
    """`refusal` words a fault in the row that was last read."""

    def __init__(self, file: Path, openers: dict[str, _Opener], encoding: Encoding) -> None:
        self.file, self._openers, self._encoding = file, openers, encoding
        self._name, self._line = "", 0

    def has(self, name: str) -> bool:
        """Whether the feed has a file."""
        return name in self._openers

    def refusal(self, cause: str) -> InputError:
        """With the file and the line."""
        return InputError(self.file, f"{self._name}, line {self._line}", cause)

    def rows(
        self, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[list[str]]:
        """The cells of some columns. An optional column that is not there gives empty ones."""
        if not self.has(name):
            raise InputError(self.file, "", f"is no whole GTFS feed: it has no {name}")
        with self._openers[name]() as stream:
            encoding = stream_encoding(stream, self.file / name, self._encoding)
        with self._openers[name]() as stream, io.TextIOWrapper(stream, encoding) as text:
            self._name, self._line = name, 0
            try:
                yield from self._cells(text, required, optional)
            except UnicodeError:
                raise InputError(self.file, name, f"is not {encoding} text throughout") from None
            except csv.Error as error:
                self._line += 1
                raise self.refusal(f"is not CSV: {error}") from None

    def _cells(
        self, text: IO[str], required: Sequence[str], optional: Sequence[str]
    ) -> Iterator[list[str]]:
        """A spreadsheet may have saved it again, with semicolons."""
        lines = iter(partial(text.readline, _MOST_LETTERS), "")
        above, first = next(((n, each) for n, each in enumerate(lines, 1) if each.strip()), (0, ""))
        delimiter, self._line = max(",;\t", key=first.count), above
        headings = [each.strip().lower() for each in next(csv.reader([first], delimiter=delimiter))]
        for column in required if first else ():
            if column not in headings:
                raise self.refusal(f"has no column {column}")
        width = len(headings)
        pick = itemgetter(
            *(headings.index(c) if c in headings else -1 for c in (*required, *optional))
        )
        reader, last = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), above
        for cells in reader:
            self._line, last = last + 1, above + reader.line_num
            if self._line < last and _holds_a_row(cells, delimiter, width):
                raise self.refusal("has a quote that is not closed")
            if len(cells) != width:
                if any(cell.strip() for cell in cells[width:]):
                    raise self.refusal("has more cells than there are headings")
                cells += [""] * (width - len(cells))
            cells.append("")
            if any(picked := [*map(str.strip, pick(cells))]):
                yield picked


def _holds_a_row(cells: list[str], delimiter: str, width: int) -> bool:
    """A description may have a line break, but a quote that is left open swallows whole rows."""
    broken = (line for cell in cells for line in cell.split("\n")[1:])
    return len(cells) != width or any(line.count(delimiter) >= width - 1 for line in broken)


@contextmanager
def feed_files(file: Path, encoding: Encoding) -> Iterator[FeedFiles]:
    """In an archive, the files may lie in a folder."""
    if file.is_dir():
        found = {
            _NAMES[each.name.lower()]: each
            for each in sorted(file.iterdir())
            if each.name.lower() in _NAMES
        }
        if sum(each.stat().st_size for each in found.values()) > MAX_FEED_MB * 1_000_000:
            raise InputError(file, "", f"is larger than {MAX_FEED_MB:,} MB")
        yield FeedFiles(
            file, {name: partial(opened, each) for name, each in found.items()}, encoding
        )
        return
    with ExitStack() as stack:
        stream = stack.enter_context(opened(file))
        with unpacking(file):
            archive = stack.enter_context(ZipFile(stream))
        paths = (
            (PurePosixPath(m.filename.lower().replace("\\", "/")), m) for m in archive.infolist()
        )
        members = [(path, member) for path, member in paths if path.name in _NAMES]
        folders = sorted({str(path.parent) for path, _ in members})
        if len(folders) > 1:
            raise InputError(file, "", f"holds several feeds, in {', '.join(folders[:5])}")
        check_members((member for _, member in members), file, MAX_FEED_MB)
        openers: dict[str, _Opener] = {
            _NAMES[path.name]: partial(_unpacked, archive, member, file) for path, member in members
        }
        yield FeedFiles(file, openers, encoding)


@contextmanager
def _unpacked(archive: ZipFile, member: ZipInfo, file: Path) -> Iterator[IO[bytes]]:
    with unpacking(file), archive.open(member) as stream:
        yield stream
