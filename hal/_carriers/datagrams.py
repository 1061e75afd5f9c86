"""The radio ports on datagrams, whatever carries them. docs/protocol.md has the bytes."""

import math
from collections.abc import Collection, Iterator, Sequence
from struct import Struct, iter_unpack
from typing import Protocol

from hal._carriers.udp import Endpoint
from hal._ports import NO_STATION, Reception
from hal.radio import train_of
from hal.radio._packets import HEADER

PACKET, SLOTS, FAILED = 1, 2, 3

_PACKET = Struct("<BH?ff")  # kind, station, searching, signal, interference

#: With nothing between them that could say otherwise, the wayside hears a search on this station.
_ONLY_STATION = 1


class Carrier(Protocol):
    """UDP, or a serial modem."""

    has_peer: bool

    def receive(self) -> Iterator[tuple[bytes, Endpoint | None]]:
        """What has arrived, and from where."""

    def send(self, data: bytes, to: Endpoint | None = None) -> None:
        """Send a datagram, or lose it."""


def encode_packet(reception: Reception) -> bytes:
    """The datagram for a packet."""
    data, *measured = reception
    return _PACKET.pack(PACKET, *measured) + data


def decode_packet(datagram: bytes) -> Reception | None:
    """The packet in a datagram, if it holds one."""
    if len(datagram) < _PACKET.size + HEADER.size or datagram[0] != PACKET:
        return None
    return Reception(datagram[_PACKET.size :], *_PACKET.unpack_from(datagram)[1:])


def encode_numbers(kind: int, numbers: Collection[int]) -> bytes:
    """A datagram of one of the other kinds."""
    return bytes([kind]) + b"".join(number.to_bytes(2, "little") for number in numbers)


def decode_numbers(kind: int, datagram: bytes) -> list[int] | None:
    """The numbers in a datagram, if it is of that kind."""
    if len(datagram) % 2 == 0 or datagram[0] != kind:
        return None
    return [number for (number,) in iter_unpack("<H", datagram[1:])]


def _unmeasured(station: int, data: bytes) -> bytes:
    searching = station == NO_STATION
    return encode_packet(Reception(data, station or _ONLY_STATION, searching, math.nan, math.nan))


class TrainRadio:
    """A train's `RadioPort`."""

    def __init__(self, carrier: Carrier) -> None:
        self._carrier = carrier

    def receive(self) -> Sequence[Reception]:
        """What has arrived."""
        return [heard for data, _ in self._carrier.receive() if (heard := decode_packet(data))]

    def send(self, station: int, data: bytes) -> None:
        """Send a packet."""
        self._carrier.send(_unmeasured(station, data))


class GroundRadio:
    """The wayside's `GroundRadioPort`. Its peer, if it has one, stands for the base stations.

    With none, it answers each train where that train's last packet came from.
    """

    def __init__(self, carrier: Carrier) -> None:
        self._carrier = carrier
        self._trains: dict[int, Endpoint | None] = {}
        self._failed: frozenset[int] = frozenset()

    def receive(self) -> Sequence[Reception]:
        """What has arrived."""
        arrived = []
        for datagram, sender in self._carrier.receive():
            if heard := decode_packet(datagram):
                self._trains[train_of(heard.data)] = sender
                arrived.append(heard)
            elif (
                self._carrier.has_peer and (failed := decode_numbers(FAILED, datagram)) is not None
            ):
                self._failed = frozenset(failed)
        return arrived

    def send(self, station: int, data: bytes) -> None:
        """Send a packet."""
        self._carrier.send(_unmeasured(station, data), self._trains.get(train_of(data)))

    def open_slots(self, train: int, stations: Collection[int]) -> None:
        """Tell the base stations."""
        if self._carrier.has_peer:
            self._carrier.send(encode_numbers(SLOTS, [train, *stations]))

    def failed_stations(self) -> frozenset[int]:
        """As last told. It asks again, for the next time."""
        if self._carrier.has_peer:
            self._carrier.send(encode_numbers(FAILED, []))
        return self._failed
