"""The ports through which a program meets the world. Only the store's calls may block."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

#: In place of a base station's number. A train that sends to it is searching: any station may
#: hear it, and it hears them all.
NO_STATION = 0

#: Likewise, for what goes to a train through a track circuit or a signal's balise.
THE_TRACK = 0xFFFF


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


class Reception(NamedTuple):
    """A packet that has arrived, with the levels that were measured. None of it is proven."""

    data: bytes
    station: int
    #: The train sent it while searching, and not in its slot.
    searching: bool
    signal_dbm: float
    interference_dbm: float


class RadioPort(Protocol):
    """Whole packets, to which anything may happen on the way."""

    def receive(self) -> Sequence[Reception]:
        """What has arrived since the last call."""

    def send(self, station: int, data: bytes) -> None:
        """Send to or through a base station. A train's radio then stays tuned to that one."""


class GroundRadioPort(RadioPort, Protocol):
    """The base stations, as the wayside works them."""

    def open_slots(self, train: int, stations: Collection[int]) -> None:
        """Have these stations, and no others, keep a slot for a train."""

    def failed_stations(self) -> frozenset[int]:
        """The stations that do not answer on their line."""


class Store(Protocol):
    """Records that outlive the program."""

    def load(self) -> dict[str, str]:
        """Every record. A store that is missing or damaged has none."""

    def commit(self, changes: Mapping[str, str | None]) -> None:
        """Write all or nothing; None deletes. They are durable when this returns."""
