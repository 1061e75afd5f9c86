"""The adapters of the loopback rig, where everything is in one process."""

from collections.abc import Callable, Collection, Sequence

from hal._ports.ports import Reception


class VirtualClock:
    """A clock that moves only when the rig sets it."""

    def __init__(self) -> None:
        self.time_ms = 0

    def now_ms(self) -> int:
        """The time as last set."""
        return self.time_ms


class LoopbackRadio:
    """A radio whose packets go to a function, and come by `deliver`."""

    def __init__(self, transmit: Callable[[int, bytes], None]) -> None:
        self._transmit = transmit
        self._arrived: list[Reception] = []

    def deliver(self, reception: Reception) -> None:
        """Hand it a packet that has arrived by radio."""
        self._arrived.append(reception)

    def receive(self) -> Sequence[Reception]:
        """What has been delivered since the last call."""
        if not self._arrived:
            return ()
        arrived, self._arrived = self._arrived, []
        return arrived

    def send(self, station: int, data: bytes) -> None:
        """Transmit a packet."""
        self._transmit(station, data)


class LoopbackGroundRadio(LoopbackRadio):
    """The same for the wayside, whose orders to the base stations go to functions too."""

    def __init__(
        self,
        transmit: Callable[[int, bytes], None],
        open_slots: Callable[[int, Collection[int]], None],
        failed_stations: Callable[[], frozenset[int]],
    ) -> None:
        super().__init__(transmit)
        self._open_slots = open_slots
        self._failed_stations = failed_stations

    def open_slots(self, train: int, stations: Collection[int]) -> None:
        """Pass the order on."""
        self._open_slots(train, stations)

    def failed_stations(self) -> frozenset[int]:
        """Ask."""
        return self._failed_stations()
