"""Everything between the trains' radios and the wayside's: stations, channel and faults."""

import heapq
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import count

from firmware_sim._radio import BaseStations, Channel, Source
from hal._ports import NO_STATION, Clock, Reception
from hal.radio import train_of
from hil._rigs.faults import Injector, PacketFaults
from hil._rigs.ground_columns import GroundColumns
from hil._rigs.random_streams import stream
from hil._scenario import Scenario, faults
from railway._design import Place

Deliver = Callable[[Reception], None]


@dataclass(slots=True)
class _Way:
    """One direction of one train's link."""

    channel: Channel
    deliver: Deliver
    #: None for a train that no radio fault ever strikes.
    packet_faults: PacketFaults | None


@dataclass(slots=True)
class _Antenna:
    place: Callable[[], Place]
    up: _Way
    down: _Way
    tuned: int = NO_STATION
    in_effect: Sequence[faults.RadioFault] = ()


class RadioNetwork:
    """Carries packets. It tells `view` which station serves each train, and at what levels."""

    def __init__(
        self, scenario: Scenario, clock: Clock, view: GroundColumns, to_ground: Deliver
    ) -> None:
        radio = scenario.radio
        self._scenario = scenario
        self._clock = clock
        self._view = view
        self._to_ground = to_ground
        self._antennas: dict[int, _Antenna] = {}
        self._late: list[tuple[int, int, Deliver, Reception]] = []
        self._order = count()
        self.stations = BaseStations(radio.stations, radio.power_dbm)

    def join(
        self, train: int, place: Callable[[], Place], deliver: Deliver, injector: Injector
    ) -> None:
        """Add a train's radio."""
        up, down = self._way(train, "up", self._to_ground), self._way(train, "down", deliver)
        self._antennas[train] = _Antenna(place, up, down)
        self._update(train, injector)

    def leave(self, train: int) -> None:
        """Take it off again."""
        del self._antennas[train]

    def apply_faults(self, injector: Injector) -> None:
        """Take the faults that are in effect now."""
        down = injector.in_effect(faults.BaseStationDown)
        self.stations.failed = frozenset(fault.station for fault in down)
        self.stations.sources = [
            Source(self._scenario.emitter(fault), fault.power_dbm, fault.channels, fault.duty)
            for fault in injector.in_effect(faults.Interference)
        ]
        for train in self._antennas:
            self._update(train, injector)

    def open_slots(self, train: int, stations: Collection[int]) -> None:
        """Have these stations, and no others, keep a slot for a train."""
        self.stations.open_slots(train, stations)
        if train in self._antennas:
            self._show_service(train, self._antennas[train])

    def deliver_late(self, now_ms: int) -> None:
        """Hand over the delayed packets that are due."""
        while self._late and self._late[0][0] <= now_ms:
            _, _, deliver, reception = heapq.heappop(self._late)
            deliver(reception)

    def from_train(self, train: int, station: int, data: bytes) -> None:
        """A train sends, and stays tuned to that station."""
        antenna = self._antennas[train]
        antenna.tuned = station
        self._show_service(train, antenna)
        way = antenna.up
        if heard := self.stations.uplink(train, station, antenna.place(), data, way.channel):
            self._pass_on(heard, way, antenna)

    def from_ground(self, station: int, data: bytes) -> None:
        """A base station sends."""
        train = train_of(data)
        if antenna := self._antennas.get(train):
            way, place = antenna.down, antenna.place()
            if heard := self.stations.downlink(station, antenna.tuned, place, data, way.channel):
                self._view.set_levels(train, heard.signal_dbm, heard.interference_dbm)
                self._pass_on(heard, way, antenna)

    def _pass_on(self, reception: Reception, way: _Way, antenna: _Antenna) -> None:
        if way.packet_faults is None:
            way.deliver(reception)
            return
        way.packet_faults.heard.append(reception)
        for delay_ms, arriving in way.packet_faults.apply(reception, antenna.in_effect):
            if delay_ms:
                due_ms = self._clock.now_ms() + delay_ms
                heapq.heappush(self._late, (due_ms, next(self._order), way.deliver, arriving))
            else:
                way.deliver(arriving)

    def _update(self, train: int, injector: Injector) -> None:
        antenna = self._antennas[train]
        antenna.in_effect = injector.in_effect(faults.RadioFault, train)
        self._show_service(train, antenna)

    def _show_service(self, train: int, antenna: _Antenna) -> None:
        served = self.stations.serves(antenna.tuned, train)
        if antenna.in_effect and any(
            isinstance(fault, faults.RadioLoss) for fault in antenna.in_effect
        ):
            served = False
        self._view.set_station(train, antenna.tuned if served else NO_STATION)

    def _way(self, train: int, name: str, deliver: Deliver) -> _Way:
        scenario, radio = self._scenario, self._scenario.radio
        source = (scenario.trains[train].id, name)
        channel = Channel(radio.receiver, radio.bursts, stream(scenario.seed, "fading", *source))
        rng = {
            entry.fault.kind: stream(scenario.seed, entry.fault.kind, *source)
            for entry in scenario.faults
            if isinstance(entry.fault, faults.RadioFault) and train in entry.trains
        }
        return _Way(channel, deliver, PacketFaults(rng) if rng else None)
