"""The base stations by the track, and what passes between them and a train's antenna."""

from bisect import bisect_left, insort
from collections.abc import Collection, Sequence
from typing import NamedTuple

from firmware_sim._radio.channel import Channel, Interferer, mean_disturbance_dbm, milliwatts
from hal._ports import NO_STATION, Reception
from railway._design import Emitter, Place

#: A searching train is heard by the best of this many stations on either side of it.
_NEIGHBOURS = 3


class Source(NamedTuple):
    """A transmitter that interferes."""

    emitter: Emitter
    power_dbm: float
    channels: int
    duty: float


class BaseStations:
    """Stations are numbered from 1. Each hears the trains that have a slot, and any that search."""

    def __init__(self, stations: Sequence[Emitter], power_dbm: float) -> None:
        self._stations = stations
        self._power_dbm = power_dbm
        #: By track: where each station that reaches it seems to stand, and its number.
        self._sites: dict[str | None, list[tuple[float, int]]] = {}
        for number, station in enumerate(stations, start=1):
            for track, views in station.views.items():
                for view in views:
                    insort(self._sites.setdefault(track, []), (view.site_m, number))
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
        self, train: int, tuned: int, place: Place, data: bytes, channel: Channel
    ) -> Reception | None:
        """What the wayside gets of a train's packet."""
        if tuned == NO_STATION:
            station = self._strongest(place)
        else:
            station = tuned if self.serves(tuned, train) else NO_STATION
        if station == NO_STATION:
            return None
        ends = place, self._stations[station - 1].place
        return self._carry(ends, channel, data, station, tuned == NO_STATION)

    def downlink(
        self, station: int, tuned: int, place: Place, data: bytes, channel: Channel
    ) -> Reception | None:
        """What a train gets of a station's packet."""
        if tuned not in (station, NO_STATION) or station in self.failed:
            return None
        if not 1 <= station <= len(self._stations):
            return None
        return self._carry((place, place), channel, data, station, False)

    def _carry(
        self, ends: tuple[Place, Place], channel: Channel, data: bytes, station: int, search: bool
    ) -> Reception | None:
        """`ends` are the places of the train and of the receiver."""
        signal_dbm = self._power_dbm - self._stations[station - 1].loss_db(ends[0])
        interferers: Sequence[Interferer] = ()
        if self.sources:
            interferers = [
                Interferer(milliwatts(power_dbm - emitter.loss_db(ends[1])), channels, duty)
                for emitter, power_dbm, channels, duty in self.sources
            ]
        if not channel.carries(signal_dbm, interferers):
            return None
        return Reception(data, station, search, signal_dbm, mean_disturbance_dbm(interferers))

    def _strongest(self, place: Place) -> int:
        sites = self._sites[place[0]]
        beyond = bisect_left(sites, (place[1],))
        near = sites[max(beyond - _NEIGHBOURS, 0) : beyond + _NEIGHBOURS]
        return min(
            (station for _, station in near if station not in self.failed),
            key=lambda station: self._stations[station - 1].loss_db(place),
            default=NO_STATION,
        )
