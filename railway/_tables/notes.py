"""What a reader has to tell of a file that it accepts: what it read, assumed and left out."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple

NoteKind = Literal["read", "assumed", "left out"]

_MOST_LISTED = 40


class Note(NamedTuple):
    """One remark on one file."""

    kind: NoteKind
    file: str
    detail: str

    def __str__(self) -> str:
        return f"{self.file}: {self.kind}: {self.detail}"


_notes: ContextVar[dict[Note, None] | None] = ContextVar("notes", default=None)


@contextmanager
def taking_notes() -> Iterator[Collection[Note]]:
    """Gathers the notes that are made within the block, each once."""
    notes: dict[Note, None] = {}
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


def note(kind: NoteKind, file: Path, detail: str) -> None:
    """Make one, if anybody is taking notes."""
    if (notes := _notes.get()) is not None:
        notes[Note(kind, spelt(file.name), detail)] = None


def spelt(name: str) -> str:
    """A file's name as text. Where the locale could not spell it, it is taken as UTF-8."""
    return name.encode(errors="surrogateescape").decode(errors="replace")


def listed(names: Collection[object]) -> str:
    """Some names in quotes, and how many more there are."""
    more = len(names) - _MOST_LISTED
    return ", ".join(map(repr, islice(names, _MOST_LISTED))) + f" and {more} more" * (more > 0)


def counted(count: int, noun: str) -> str:
    """A number with its noun, such as `1 trip` or `1,200 trips`."""
    return f"{count:,} {noun}" + ("es" if noun.endswith("ch") else "s") * (count != 1)
