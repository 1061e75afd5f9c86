"""All that goes into a controller and comes out of it, kept for a replay. It holds no key."""

from typing import Any

import msgpack


class Tape:
    """A program adds to `entries`, and whoever runs it takes them. docs/outputs.md has them."""

    def __init__(self) -> None:
        self.entries: list[Any] = []

    def take(self) -> bytes:
        """The entries since the last call, as one MessagePack array."""
        packed: bytes = msgpack.packb(self.entries)
        self.entries.clear()
        return packed
