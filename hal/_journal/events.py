"""What a program reports of its own accord, for its log and for the bench."""

from collections import Counter
from typing import NamedTuple


class Event(NamedTuple):
    """Something that an operator would want to know. It need concern no one train."""

    kind: str
    train: int | None
    detail: str


class Journal:
    """Gathers events and counts until their reader takes them."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        #: By train, or None, and by what is counted.
        self.counts: Counter[tuple[int | None, str]] = Counter()

    def note(self, kind: str, train: int | None, detail: str) -> None:
        """Add an event."""
        self.events.append(Event(kind, train, detail))
