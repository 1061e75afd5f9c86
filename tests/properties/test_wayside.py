"""The wayside under any order of messages, restarts, failures and orders.

The oracle is the trains' true places. Each train moves only within a stop limit that it has
accepted, and any packet that was ever sent may yet arrive.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from hal.radio import PositionReport, RejectedError, TrainLink, train_of
from hal.radio._messages import decode_limit
from tests.ground import KEYS, STATIONS, Ground, M, entry
from wayside._orders import Lift, Remove, StopTrain

LENGTH_M, MARGIN_M, END_M = 100, 20, 10_000
NUMBERS = st.integers(0, 3)
ANY = st.integers(0, 1000)


@dataclass
class Train:
    front_m: int
    limit_m: int
    link: TrainLink
    station: int | None = None


class Line(RuleBasedStateMachine):
    @initialize(slots=st.sampled_from([12, 2, 1]), places=st.lists(st.integers(2, 40), max_size=3))
    def open_the_line(self, slots, places):
        self.ground, self.capacity = Ground(slots=slots), slots
        self.trains, self.up, self.down = {}, [], []
        for number, place in enumerate(places):
            self.admit(number, 100 * place)

    @rule(number=NUMBERS, front_m=st.integers(110, 6000))
    def admit(self, number, front_m):
        if self.ground.order(entry(number, front_m)) is None:
            assert number not in self.trains
            self.trains[number] = Train(front_m, front_m, self.link(number))
            self.converse(number)

    @precondition(lambda self: self.trains)
    @rule(pick=ANY, share=st.sampled_from([1, 0.5, 0.1]))
    def move(self, pick, share):
        train = self.trains[self.number(pick)]
        train.front_m += int(share * (train.limit_m - train.front_m))

    @precondition(lambda self: self.trains)
    @rule(pick=ANY, behind_m=st.integers(0, 90), ahead_m=st.integers(0, 90), hello=st.booleans())
    def send(self, pick, behind_m, ahead_m, hello):
        number = self.number(pick)
        link = self.trains[number].link
        if hello or not link.is_open:
            self.up.append(link.hello(self.ground.clock.time_ms))
        else:
            self.up.append(self.report(number, behind_m, ahead_m, reach_m=10 * pick))

    @precondition(lambda self: self.up)
    @rule(picks=st.lists(ANY, min_size=1, max_size=3), station=st.integers(1, 6))
    def hear(self, picks, station):
        """Packets are never used up, so any may come twice, late, or never."""
        packets = [self.up[-1 - pick % len(self.up)] for pick in picks]
        self.down += [packet for _, packet in self.ground.cycle(*packets, station=station)]

    @precondition(lambda self: self.down)
    @rule(pick=ANY)
    def answer(self, pick):
        self.take(self.down[-1 - pick % len(self.down)])

    @precondition(lambda self: self.trains)
    @rule(pick=ANY)
    def talk_undisturbed(self, pick):
        self.converse(self.number(pick))

    @rule(ms=st.sampled_from([100, 1000, 5000]))
    def wait(self, ms):
        self.ground.clock.time_ms += ms

    @rule()
    def restart_the_wayside(self):
        self.ground.restart()

    @precondition(lambda self: self.trains)
    @rule(pick=ANY)
    def restart_a_train(self, pick):
        number = self.number(pick)
        self.trains[number].link = self.link(number)

    @rule(failed=st.frozensets(st.integers(1, 6), max_size=2))
    def fail_stations(self, failed):
        self.ground.failed = failed
        self.hear_nothing()

    @rule(number=NUMBERS, lift=st.booleans())
    def order(self, number, lift):
        self.ground.order(Lift(str(number)) if lift else StopTrain(str(number), number))
        self.hear_nothing()

    @precondition(lambda self: self.trains)
    @rule(pick=ANY)
    def take_away(self, pick):
        number = self.number(pick)
        if self.ground.order(Remove(number)) is None:
            del self.trains[number]
            self.hear_nothing()

    @invariant()
    def no_limit_reaches_the_next_train(self):
        trains = sorted(self.trains.values(), key=lambda train: train.front_m)
        for behind, ahead in pairwise(trains):
            assert behind.limit_m <= ahead.front_m - LENGTH_M - MARGIN_M
        assert all(train.limit_m <= END_M for train in trains)

    @invariant()
    def no_station_is_overbooked(self):
        for station in STATIONS:
            users = [n for n in self.trains if station.number in self.ground.slots.get(n, ())]
            assert len(users) <= self.capacity

    def teardown(self):
        """With all healed, the trains reach the end of the line, one after another."""
        if not hasattr(self, "trains"):
            return
        self.fail_stations(frozenset())
        for number in range(4):
            self.order(number, lift=True)
        for _ in range(60):
            self.wait(1000)
            for number, train in list(self.trains.items()):
                self.converse(number)
                train.front_m = train.limit_m
                self.no_limit_reaches_the_next_train()
                if train.front_m == END_M and self.ground.order(Remove(number)) is None:
                    del self.trains[number]
        assert self.trains == {}

    def number(self, pick):
        return sorted(self.trains)[pick % len(self.trains)]

    def link(self, number):
        return TrainLink(number, KEYS[number], 4000, self.ground.entropy)

    def report(self, number, behind_m=0, ahead_m=0, reach_m=3000):
        train = self.trains[number]
        ends_mm = (train.front_m - behind_m) * M, (train.front_m + ahead_m) * M
        report = PositionReport(0, *ends_mm, 0, 0, reach_m * M, train.limit_m * M)
        return train.link.seal(self.ground.clock.time_ms, report.encode())

    def hear_nothing(self):
        self.down += [packet for _, packet in self.ground.cycle()]

    def converse(self, number):
        link = self.trains[number].link
        self.exchange(link.hello(self.ground.clock.time_ms))
        if link.is_open:
            self.exchange(self.report(number))
            if station := self.trains[number].station:
                self.exchange(self.report(number), station=station, searching=False)

    def exchange(self, packet, **how):
        for _, answer in list(self.ground.cycle(packet, **how)):
            self.take(answer)

    def take(self, packet):
        if train := self.trains.get(train_of(packet)):
            with suppress(RejectedError):
                if opened := train.link.open(self.ground.clock.time_ms, packet):
                    message = decode_limit(opened.payload)
                    train.limit_m = max(train.limit_m, message.limit_mm // M)
                    train.station = message.station


TestLine = Line.TestCase
TestLine.settings = settings(stateful_step_count=40)
