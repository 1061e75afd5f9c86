"""The bench's end of a program's radio, where it stands for the base stations."""

from collections.abc import Callable, Collection, Iterator

from hal._carriers.datagrams import (
    FAILED,
    SLOTS,
    decode_numbers,
    decode_packet,
    encode_numbers,
    encode_packet,
)
from hal._carriers.udp import Endpoint, Udp
from hal._ports import Reception


class RadioRelay:
    """It listens on the loopback address, and answers whoever has last sent to it."""

    def __init__(self) -> None:
        self._udp = Udp(":0")
        self._program: Endpoint | None = None
        self.address = self._udp.address

    def receive(
        self,
        open_slots: Callable[[int, Collection[int]], None] = lambda *_: None,
        failed_stations: Collection[int] = (),
    ) -> Iterator[Reception]:
        """The packets that the program has sent. A wayside also works its base stations."""
        for datagram, sender in self._udp.receive():
            self._program = sender
            if sent := decode_packet(datagram):
                yield sent
            elif slots := decode_numbers(SLOTS, datagram):
                open_slots(slots[0], slots[1:])
            else:
                self._udp.send(encode_numbers(FAILED, failed_stations), self._program)

    def deliver(self, reception: Reception) -> None:
        """Hand the program a packet."""
        self._udp.send(encode_packet(reception), self._program)

    def close(self) -> None:
        """Let go of the port."""
        self._udp.close()
