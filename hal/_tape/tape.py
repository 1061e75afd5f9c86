"""All that goes into a controller and comes out of it, kept for a replay. It holds no key."""

from collections.abc import Callable

import msgpack


class Tape:
    """A program adds entries, and whoever runs it takes them. docs/outputs.md has them."""

    def __init__(self) -> None:
        self._packer = msgpack.Packer(autoreset=False)
        self.add: Callable[[object], None] = self._packer.pack

    def take(self) -> bytes:
        """The entries since the last call, as a stream of MessagePack."""
        packed: bytes = self._packer.bytes()
        self._packer.reset()
        return packed
