"""What a board says of itself in the handshake."""

from enum import IntEnum
from typing import Any, NamedTuple

from hal._native import ffi, lib

PROTOCOL: int = lib.IDENTITY_PROTOCOL


class Role(IntEnum):
    """The firmware that a board runs."""

    ONBOARD = lib.IDENTITY_ONBOARD
    WAYSIDE = lib.IDENTITY_WAYSIDE
    STIMULUS = lib.IDENTITY_STIMULUS

    @property
    def word(self) -> str:
        """As users write it."""
        return self.name.lower()


class Identity(NamedTuple):
    """A board's role, its protocol version and its build."""

    role: int
    protocol: int
    build: int

    @classmethod
    def read(cls, reader: Any) -> "Identity | None":
        """From the last frame of a `frame_reader *`, if it is an identity."""
        board = ffi.new("identity *")
        return cls(board.role, board.protocol, board.build) if lib.identity_read(reader, board) else None

    def __str__(self) -> str:
        role = next((role.word for role in Role if role == self.role), f"role {self.role}")
        return f"{role} firmware, protocol {self.protocol}, build {self.build:08x}"

    def objection(self, wanted: Role) -> str | None:
        """Why it cannot serve in a role, if it cannot."""
        if (self.role, self.protocol) == (wanted, PROTOCOL):
            return None
        return f"the board has {self}; it needs `railrig flash {wanted.word}`"
