"""What a board says of itself in the handshake."""

from enum import IntEnum
from typing import NamedTuple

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
    def decode(cls, kind: int, payload: bytes) -> "Identity | None":
        """From a frame, if it is an identity."""
        reader = ffi.new(
            "frame_reader *", {"kind": kind, "length": len(payload), "payload": payload}
        )
        board = ffi.new("identity *")
        if lib.identity_read(reader, board):
            return cls(board.role, board.protocol, board.build)
        return None

    def __str__(self) -> str:
        role = next((role.word for role in Role if role == self.role), f"role {self.role}")
        return f"{role} firmware, protocol {self.protocol}, build {self.build:08x}"

    def objection(self, wanted: Role) -> str | None:
        """Why it cannot serve in a role, if it cannot."""
        if (self.role, self.protocol) == (wanted, PROTOCOL):
            return None
        return f"the board has {self}; it needs `railrig flash {wanted.word}`"
