"""What a board says of itself in the handshake."""

from dataclasses import dataclass
from enum import IntEnum

from hal._native import ffi, lib
from hal.serial._frames import reader_holding

PROTOCOL: int = lib.IDENTITY_PROTOCOL


class Role(IntEnum):
    """The firmware that a board runs."""

    ONBOARD = lib.IDENTITY_ONBOARD
    WAYSIDE = lib.IDENTITY_WAYSIDE
    STIMULUS = lib.IDENTITY_STIMULUS


@dataclass(frozen=True)
class Identify:
    """Program to board: what are you? A board sends nothing that counts before it has answered."""


@dataclass(frozen=True)
class Identity:
    """Board to program: its `Role`, its protocol version, and a hash of its firmware's sources."""

    role: int
    protocol: int = PROTOCOL
    build: int = 0

    def __str__(self) -> str:
        names = (role.name.lower() for role in Role if role == self.role)
        role = next(names, f"role {self.role}")
        return f"{role} firmware, protocol {self.protocol}, build {self.build:08x}"


def read_identity(kind: int, payload: bytes) -> Identity | None:
    """From a frame, if it is an identity."""
    board = ffi.new("identity *")
    if lib.identity_read(reader_holding(kind, payload), board):
        return Identity(board.role, board.protocol, board.build)
    return None


def objection_to(identity: Identity, wanted: Role) -> str | None:
    """Why a board cannot serve in a role, if it cannot."""
    if (identity.role, identity.protocol) == (wanted, PROTOCOL):
        return None
    return f"the board has {identity}; it needs `railrig flash {wanted.name.lower()}`"
