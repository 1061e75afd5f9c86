"""The base stations along the line, and what passes between them and a train's antenna."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from typing import NamedTuple

from firmware_sim._radio.channel import Channel, Interferer, mean_disturbance_dbm, milliwatts
from hal._ports import NO_STATION, Reception
from railway._design import Propagation

#: A searching train is heard by the best of this many stations on either side of it.
_NEIGHBOURS = 3


class Source(NamedTuple):
    """A transmitter that interferes."""

    at_m: float
    power_dbm: float
    channels: int
    duty: float


class BaseStations:
    """Stations are numbered from 1. Each hears the trains that have a slot, and any that search."""

    def __init__(self, sites_m: Sequence[float], power_dbm: float, model: Propagation) -> None:
        self._sites_m = sites_m
        self._power_dbm = power_dbm
        self._model = model
        self._slots: dict[int, frozenset[int]] = {}
        self.failed: frozenset[int] = frozenset()
        self.sources: Sequence[Source] = ()

    def open_slots(self, train: int, stations: Collection[int]) -> None:
        """Have these stations, and no others, keep a slot for a train."""
        self._slots[train] = frozenset(stations)

    def serves(self, station: int, train: int) -> bool:
        """Whether a station works, and has a slot for a train."""
        return station in self._slots.get(train, ()) and station not in self.failed

    def uplink(
        self, train: int, tuned: int, front_m: float, data: bytes, channel: Channel
    ) -> Reception | None:
        """What the wayside gets of a train's packet."""
        if tuned == NO_STATION:
            station = self._strongest(front_m)
        else:
            station = tuned if self.serves(tuned, train) else NO_STATION
        if station == NO_STATION:
            return None
        site_m = self._sites_m[station - 1]
        return self._carry(front_m, site_m, channel, data, station, tuned == NO_STATION)

    def downlink(
        self, station: int, tuned: int, front_m: float, data: bytes, channel: Channel
    ) -> Reception | None:
        """What a train gets of a station's packet."""
        if tuned not in (station, NO_STATION) or station in self.failed:
            return None
        if not 1 <= station <= len(self._sites_m):
            return None
        return self._carry(self._sites_m[station - 1], front_m, channel, data, station, False)

    def _carry(
        self, from_m: float, to_m: float, channel: Channel, data: bytes, station: int, search: bool
    ) -> Reception | None:
        loss_db = self._model.loss_db
        signal_dbm = self._power_dbm - loss_db(from_m, to_m)
        interferers: Sequence[Interferer] = ()
        if self.sources:
            interferers = [
                Interferer(milliwatts(power_dbm - loss_db(at_m, to_m)), channels, duty)
                for at_m, power_dbm, channels, duty in self.sources
            ]
        if not channel.carries(signal_dbm, interferers):
            return None
        return Reception(data, station, search, signal_dbm, mean_disturbance_dbm(interferers))

    def _strongest(self, front_m: float) -> int:
        beyond = bisect_left(self._sites_m, front_m)
        near = range(max(beyond - _NEIGHBOURS, 0), min(beyond + _NEIGHBOURS, len(self._sites_m)))
        return min(
            (index + 1 for index in near if index + 1 not in self.failed),
            key=lambda station: self._model.loss_db(front_m, self._sites_m[station - 1]),
            default=NO_STATION,
        )
