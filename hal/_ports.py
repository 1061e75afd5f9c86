"""The ports through which a program meets the world. No call on them blocks."""

from collections.abc import Sequence
from typing import Protocol


class Clock(Protocol):
    """A time that never goes back."""

    def now_ms(self) -> int:
        """Milliseconds since some start."""


class BoardPort(Protocol):
    """The byte stream to and from an I/O board."""

    def read(self) -> bytes:
        """What has arrived since the last call. Frames may be split or damaged."""

    def write(self, data: bytes) -> None:
        """Send bytes, or lose them."""


class RadioPort(Protocol):
    """Whole messages, which may be lost on the way."""

    def receive(self) -> Sequence[bytes]:
        """What has arrived since the last call."""

    def send(self, data: bytes) -> None:
        """Send a message."""
