"""A wayside program with ports that a test can see, and trains that are only a radio."""

from random import Random

from hal._events import Journal
from hal._loopback import LoopbackGroundRadio, VirtualClock
from hal._ports import Reception
from hal._radio.link import TrainLink
from hal._radio.messages import PositionReport, decode_limit
from hal._radio.packets import train_of
from hal._store import SqliteStore
from railway._track import Position
from tests.tracks import plain_path
from wayside._config import BaseStation, WaysideConfig
from wayside._control_room.orders import Admit, ConfirmLine
from wayside._program import WaysideProgram

M = 1000
PATH = plain_path(10_000)
KEYS = {train: bytes([train]) * 32 for train in range(6)}

#: At 0, 2, … 10 km, each reaching its neighbours.
STATIONS = tuple(
    BaseStation(
        n + 1,
        Position(0, 2000 * M * n),
        (Position(0, max(2000 * n - 2050, 0) * M), Position(0, min(2000 * n + 2050, 10_000) * M)),
    )
    for n in range(6)
)


def entry(train, front_m, path=PATH):
    return Admit(train, path.legs, 100 * M, (front_m - 2) * M, (front_m + 2) * M)


class Ground:
    def __init__(self, *entries, store=None, track=PATH.track, slots=12, confirmed=True):
        self.config = WaysideConfig(track, 20 * M, STATIONS, slots, True, 4000, KEYS)
        self.clock, self.journal = VirtualClock(), Journal()
        self.store = store or SqliteStore()
        self.sent, self.slots, self.failed = [], {}, frozenset()
        self.radio = LoopbackGroundRadio(
            lambda *packet: self.sent.append(packet), self.slots.__setitem__, lambda: self.failed
        )
        self.entropy = Random(0).randbytes
        self.restart()
        if confirmed:
            self.order(ConfirmLine(()))
        for each in entries:
            assert self.order(each) is None

    def restart(self):
        ports = (self.clock, self.radio, self.store, self.entropy, self.journal)
        self.program = WaysideProgram(self.config, *ports)
        self.links = {}

    def order(self, order):
        return self.program.order(order)

    def cycle(self, *packets, station=1, searching=True):
        self.sent.clear()
        for packet in packets:
            self.radio.deliver(Reception(packet, station, searching, -60, -108))
        self.program.cycle()
        return self.sent

    def packet(self, train, front_m, reach_m=20_000, speed=0, limit_m=None):
        now_ms = self.clock.time_ms
        if train not in self.links:
            link = self.links[train] = TrainLink(train, KEYS[train], 4000, self.entropy)
            link.open(now_ms, self.cycle(link.hello(now_ms))[0][1])
        limit = limit_m and Position(0, round(limit_m * M))
        report = PositionReport(Position(0, (front_m - 2) * M), 4 * M, speed, reach_m * M, limit, 0)
        return self.links[train].seal(now_ms, report.encode())

    def report(self, train, front_m, station=None, **keys):
        """The stop limit message that comes back, if one does."""
        self.cycle(self.packet(train, front_m, **keys), station=station or 1, searching=not station)
        return self.told(train)

    def told(self, train):
        packets = [packet for _, packet in self.sent if train_of(packet) == train]
        return (
            decode_limit(self.links[train].open(self.clock.time_ms, packets[0])[0])
            if packets
            else None
        )

    def limit_m(self, train, front_m, **keys):
        message = self.report(train, front_m, **keys)
        return message and message.limit.offset_mm / M
