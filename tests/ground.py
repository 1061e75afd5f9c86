"""A wayside program with ports that a test can see, and trains that are only a radio."""

from random import Random
from types import SimpleNamespace

from firmware_sim._firmware import HostLines
from hal._boards import Lines
from hal._journal import Journal
from hal._ports import THE_TRACK, LoopbackGroundRadio, Reception, VirtualClock
from hal._store import SqliteStore
from hal.radio import PositionReport, TrainLink, train_of
from hal.radio._messages import decode_limit
from onboard._controller import DriverKind, OnboardConfig, Rates, trackside
from railway._stock import generic_stock
from railway._timetable import Trip
from railway._track import Lie, Wiring
from tests.tracks import UP, plain_layout, route
from wayside._controller import BaseStation, WaysideConfig
from wayside._orders import Admit, ConfirmLine, Vehicle
from wayside._program import WaysideProgram

M = 1000
PLAIN = plain_layout()
VEHICLE = Vehicle(100 * M, 1000 * M, 27_800, 1000, 900)
KEYS = {train: bytes([train]) * 32 for train in range(6)}

#: At 0, 2, … 10 km, each reaching its neighbours.
STATIONS = tuple(
    BaseStation(n + 1, 2000 * M * n, max(2000 * n - 2050, 0) * M, min(2000 * n + 2050, 10_000) * M)
    for n in range(6)
)


def entry(train, front_m, track="main", direction=UP, via=(), from_m=None):
    """Like every place here, `front_m` is a distance in the train's direction.

    In a graph, its track begins at the distance `from_m`.
    """
    ends_mm = (front_m - 2) * M, (front_m + 2) * M
    trips, from_mm = (Trip(direction, (), tuple(via)),), from_m and from_m * M
    return Admit(train, VEHICLE, (track,), *ends_mm, trips, from_mm=from_mm)


def cab(layout=PLAIN):
    """The configuration of train 0, whose front starts at 200 m."""
    trip = (0, 198 * M, 202 * M, DriverKind.ATO, (), 0, Rates())
    *told, _ = trackside(layout, route(layout, UP, [0])).values()
    return OnboardConfig(0, generic_stock(100), *told, *trip, 100, 1000, 4000, 8, KEYS[0])


class Ground:
    """Its board's inputs are `inputs`: at first, all points normal and every circuit clear."""

    def __init__(
        self, *entries, store=None, layout=PLAIN, slots=12, confirmed=True, stations=STATIONS
    ):
        self.config = WaysideConfig(layout, 20 * M, 30 * M, stations, slots, True, 4000, KEYS)
        self.wiring = wiring = Wiring(layout)
        self.board = HostLines(wiring.lines) if wiring.lines else None
        self.inputs = sum(wiring.points(n, Lie.NORMAL) for n in range(len(layout.network.points)))
        self.inputs += sum(map(wiring.circuit, range(len(layout.circuits))))
        self.clock, self.journal = VirtualClock(), Journal()
        self.store = store or SqliteStore()
        self.sent, self.slots, self.failed = [], {}, frozenset()
        self.radio = LoopbackGroundRadio(
            lambda *packet: self.sent.append(packet),
            lambda train, stations: self.slots.update({train: set(stations)}),
            lambda: self.failed,
        )
        self.entropy = Random(0).randbytes
        self.restart()
        if confirmed:
            self.order(ConfirmLine(()))
        for each in entries:
            assert self.order(each) is None

    def restart(self):
        self.links = {}
        boards = [Lines(self.board, self.board.lines, self.journal)] if self.board else []
        ports = (self.clock, self.radio, self.store, boards, self.entropy, self.journal)
        self.program = WaysideProgram(self.config, *ports)
        for _ in range(3 if boards else 0):
            self.wait(500)

    def wait(self, ms):
        self.clock.time_ms += ms
        return self.cycle()

    def show(self, points, lie):
        """Have some points show a lie, or None."""
        self.inputs &= ~sum(self.wiring.points(points, each) for each in Lie)
        self.inputs |= 0 if lie is None else self.wiring.points(points, lie)

    def driven(self):
        """The points that are being driven, each with its lie."""
        every = [(n, lie) for n in range(len(self.config.layout.network.points)) for lie in Lie]
        return [each for each in every if self.board.outputs & self.wiring.points(*each)]

    def order(self, order):
        return self.program.order(order)

    def cycle(self, *packets, station=1, searching=True):
        self.sent.clear()
        for packet in packets:
            self.radio.deliver(Reception(packet, station, searching, -60, -108))
        if self.board:
            self.board.advance(self.inputs, 1)
        self.program.cycle()
        return self.sent

    def packet(self, train, front_m, reach_m=20_000, speed=0, limit_m=None, **keys):
        now_ms = self.clock.time_ms
        if train not in self.links:
            link = self.links[train] = TrainLink(train, KEYS[train], 4000, self.entropy)
            link.open(now_ms, self.cycle(link.hello(now_ms))[0][1])
        ends_mm, limit_mm = ((front_m - 2) * M, (front_m + 2) * M), limit_m and round(limit_m * M)
        report = PositionReport(0, *ends_mm, speed, speed, reach_m * M, limit_mm, **keys)
        return self.links[train].seal(now_ms, report.encode())

    def report(self, train, front_m, station=None, **keys):
        """The stop limit message that comes back, if one does."""
        self.cycle(self.packet(train, front_m, **keys), station=station or 1, searching=not station)
        return self.told(train)

    def told(self, train):
        packets = [
            packet for way, packet in self.sent if train_of(packet) == train and way != THE_TRACK
        ]
        return (
            decode_limit(self.links[train].open(self.clock.time_ms, packets[0]).payload)
            if packets
            else None
        )

    def limit_m(self, train, front_m, **keys):
        message = self.report(train, front_m, **keys)
        return message and message.limit_mm / M


def moving(front_mm):
    """As much of an estimate as an authority reads."""
    return SimpleNamespace(front_min_mm=front_mm[0], front_max_mm=front_mm[1], speed_mm_s=1000)
