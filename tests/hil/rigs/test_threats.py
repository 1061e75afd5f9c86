"""The seven threats of EN 50159, against the real session and the real wayside.

In each, the bad packet is counted by its cause and changes nothing else, at either end.
"""

from types import SimpleNamespace

import pytest

from hal._journal import Journal
from hal._ports import Reception
from hal.radio import GroundLink, PositionReport, TrainLink
from hal.radio._packets import with_crc
from onboard._radio import Authority, Session
from tests.ground import Ground, M, cab, entry, moving


class Link:
    """A train that moves on 10 m with each report, and the wayside that answers it."""

    def __init__(self):
        self.ground = Ground(entry(0, 200), entry(1, 5000))
        self.journal, self.front_mm = Journal(), 180 * M
        estimate = SimpleNamespace(front_min_mm=0, front_max_mm=0, front_mm=0)
        self.authority = Authority(cab())
        self.session = Session(cab(), self.authority, estimate, self.ground.entropy, self.journal)
        self.to_train(self.to_ground(self.report()))
        self.to_train(self.to_ground(self.report()))

    def report(self, after_ms=100):
        self.ground.clock.time_ms += after_ms
        at_mm = self.front_mm = self.front_mm + 10 * M
        report = PositionReport(0, at_mm, at_mm, reach_mm=500 * M)
        return self.session.send(self.ground.clock.time_ms, report)[0][1]

    def to_ground(self, packet):
        sent = self.ground.cycle(packet, searching=False)
        return sent[0][1] if sent else None

    def to_train(self, packet):
        self.session.receive(self.ground.clock.time_ms, Reception(packet, 1, False, -60, -108))

    def state(self):
        on_train = dict(vars(self.authority))
        return on_train, self.ground.store.load(), dict(self.ground.slots)


class Way:
    """The same steps for a test, whichever end it is that receives."""

    def __init__(self, name):
        self.link, self.is_up = Link(), name == "uplink"

    def genuine(self):
        report = self.link.report()
        return report if self.is_up else self.link.to_ground(report)

    def deliver(self, packet):
        return self.link.to_ground(packet) if self.is_up else self.link.to_train(packet)

    def assert_accepted(self, packet):
        before = self.link.state()
        self.deliver(packet)
        assert self.link.state() != before

    def assert_rejected(self, packet, cause):
        counts = (self.link.ground.journal if self.is_up else self.link.journal).counts
        key = (None if self.is_up else 0, cause)
        before, counted = self.link.state(), counts[key]
        assert self.deliver(packet) is None
        assert (self.link.state(), counts[key]) == (before, counted + 1)


@pytest.fixture(params=["uplink", "downlink"])
def way(request):
    return Way(request.param)


def test_repetition(way):
    packet = way.genuine()
    way.assert_accepted(packet)
    way.link.ground.clock.time_ms += 500
    way.assert_rejected(packet, "repeated")


def test_deletion(way):
    before = way.link.state()[0]
    for _ in range(10):
        way.genuine()
    assert way.link.state()[0] == before
    assert way.link.ground.order(entry(2, 600)) == "another train holds track there"
    way.assert_accepted(way.genuine())


def test_insertion(way):
    ground = way.link.ground
    ground.report(1, 5000)
    for_another_train = ground.sent[0][1]
    way.assert_rejected(for_another_train, "misaddressed")
    packet = way.genuine()
    other = b"\x01" if way.is_up else b"\x00"
    relabelled = packet if way.is_up else for_another_train
    way.assert_rejected(with_crc(relabelled[:1] + other + relabelled[2:-4]), "unauthentic")
    way.assert_accepted(packet)


def test_resequencing(way):
    earlier, later = way.genuine(), way.genuine()
    way.assert_accepted(later)
    way.assert_rejected(earlier, "out_of_order")


def test_corruption(way):
    packet = way.genuine()
    for bit in range(8 * len(packet)):
        damaged = bytearray(packet)
        damaged[bit // 8] ^= 1 << bit % 8
        way.assert_rejected(bytes(damaged), "corrupt")
        if 3 <= bit // 8 < len(packet) - 4:
            way.assert_rejected(with_crc(bytes(damaged[:-4])), "unauthentic")
    way.assert_accepted(packet)


def test_delay(way):
    packet = way.genuine()
    way.link.ground.clock.time_ms += 4000
    way.assert_rejected(packet, "stale")


def test_a_stop_limit_that_is_delayed_less_than_the_timeout_gains_no_time_by_it():
    link = Link()
    answer = link.to_ground(link.report())
    asked_ms = link.ground.clock.time_ms
    link.ground.clock.time_ms += 3900
    link.to_train(answer)
    assert not link.authority.is_silent(asked_ms + 3999, moving((0, 0)))
    assert link.authority.is_silent(asked_ms + 4000, moving((0, 0)))


def test_masquerade(way):
    """An impostor who has everything but the key, and talks to an accomplice to get a session."""
    now_ms, fresh = way.link.ground.clock.time_ms, way.link.ground.entropy
    train, ground = (
        TrainLink(0, bytes([9]) * 32, 4000, fresh),
        GroundLink({0: bytes([9]) * 32}, 4000, fresh),
    )
    hello = train.hello(now_ms)
    welcome = ground.open(now_ms, hello).welcome
    train.open(now_ms, welcome)
    ground.open(now_ms, train.seal(now_ms, b""))
    way.assert_rejected(hello if way.is_up else welcome, "unauthentic")
    for _ in range(5):
        forged = train.seal(now_ms, bytes(26)) if way.is_up else ground.seal(now_ms, 0, bytes(23))
        way.assert_rejected(forged, "unauthentic")
    way.assert_accepted(way.genuine())
