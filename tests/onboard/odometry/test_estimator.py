"""Estimator against a train simulated here, in Python, with none of the plant's code."""

import math
from collections import deque
from dataclasses import dataclass, field, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hal._boards import BoardLink
from onboard.odometry._estimator import Estimator
from railway._stock import Effort, Resistance, generic_stock
from railway._track import Balise
from tests.tracks import plain_path
from tests.wire import RELEASED, Status

STEP_S = 0.005
STOCK = replace(
    generic_stock(),
    mass_kg=100_000,
    rotating_factor=1.0,
    traction=(Effort(0, 100_000),),
    resistance=Resistance(1000, 0, 0),
)


@dataclass
class World:
    """A train on one even gradient. `slips` holds (from s, to s, gain 1, gain 2)."""

    permille: float = 0
    wear: float = 1
    slips: list = field(default_factory=list)
    dead: tuple = (math.inf, math.inf)
    balise_error_m: float | None = 0
    start_error_m: float = 0
    wraps_at: int = 0
    teeth: int = 90
    cycle_s: float = 0.1
    entry_mps: float = 0
    load: float = 1
    strength: float = 1

    def __post_init__(self):
        self.pitch_m = math.pi * 0.86 / (4 * self.teeth)
        self.time_s, self.front_m, self.speed = 0, 410, 0
        self.traction, self.brake, self.orders = 0, 1.1, deque([1.1] * 60)
        self.pulls, self.outputs, self.changes = deque([0] * 40), (0, 0, 0), (0, 0)
        self.turned, self.edge_s = [0.3, 0.8], [0, 0]
        self.telegram, self.next_balise, self.fixed_m = (0, 0, 0, 0), 1, self.front_m
        self.link, self.cycles = BoardLink(), 0
        told_mm = round(1000 * (self.front_m + self.start_error_m))
        path = plain_path(50_000, gradients=[(0, self.permille)])
        stock = replace(STOCK, teeth=self.teeth)
        self.odometry = Estimator(stock, path, (told_mm - 2000, told_mm + 2000), 8)
        self.estimate = self.odometry.estimate
        if self.entry_mps:
            self.speed, self.brake, self.orders = self.entry_mps, 0, deque([0] * 60)
            speed_mm_s = round(990 * self.speed), round(1010 * self.speed)
            self.odometry.enter(speed_mm_s, (995_000, 1_005_000))
        self._report()

    def drive(self, seconds, demand, reported=True):
        traction, brake = max(demand, 0), max(-demand, 0)
        if self.outputs != (traction, brake, RELEASED):
            self.outputs = (traction, brake, RELEASED)
            self.changes = (self.changes[0] + 1, self.time_s)
        for _ in range(round(seconds / self.cycle_s)):
            for _ in range(round(self.cycle_s / STEP_S)):
                self._step(traction / 255, 0.9 * brake / 255)
            if reported:
                self._report()

    @property
    def doubt_m(self):
        return (self.estimate.front_max_mm - self.estimate.front_min_mm) / 2000

    def _step(self, traction, brake):
        self.pulls.append(traction)
        self.traction += min(max(self.pulls.popleft() - self.traction, -STEP_S / 0.3), STEP_S)
        self.orders.append(brake)
        slew = 1.1 / 0.7 * STEP_S
        self.brake += min(max(self.orders.popleft() - self.brake, -slew), slew)
        free = self.speed + (self.traction / self.load - 9.80665 * self.permille / 1000) * STEP_S
        brake = self.brake * self.strength / self.load
        speed = math.copysign(max(abs(free) - (brake + 0.01) * STEP_S, 0), free)
        moved = (self.speed + speed) / 2 * STEP_S
        gains = next((g for a, b, *g in self.slips if a <= self.time_s < b), (1, 1))
        before = list(self.turned)
        for i in (0, 1):
            if self.time_s < self.dead[i]:
                self.turned[i] += moved * gains[i] / (self.pitch_m * self.wear)
            if math.floor(self.turned[i]) != math.floor(before[i]):
                flank = math.floor(self.turned[i]) + (moved < 0)
                share = (flank - before[i]) / (self.turned[i] - before[i])
                self.edge_s[i] = self.time_s + share * STEP_S
        if self.balise_error_m is not None:
            self._pass_balise(before, moved)
        self.time_s += STEP_S
        self.front_m += moved
        self.speed = speed

    def _pass_balise(self, before, moved):
        at_m = 500 * self.next_balise + self.balise_error_m * (-1) ** self.next_balise
        if self.front_m + moved >= at_m:
            share = (at_m - self.front_m) / moved
            counts = (b + share * (t - b) for b, t in zip(before, self.turned, strict=True))
            latched = (math.floor(count) - self.wraps_at for count in counts)
            self.telegram = (self.next_balise, self.next_balise, *latched)
            self.next_balise += 1
            self.fixed_m = at_m

    def _report(self):
        def clock(seconds):
            return int(seconds * 1e6 + 1e-3) - 1000 * self.wraps_at

        first, second = (
            (math.floor(turned) - self.wraps_at, clock(edge_s))
            for turned, edge_s in zip(self.turned, self.edge_s, strict=True)
        )
        self.cycles += 1
        outputs = (*self.outputs, self.changes[0], clock(self.changes[1]))
        status = Status(clock(self.time_s), *first, *second, *self.telegram, *outputs)
        assert self.link.receive(status.wire(self.cycles))
        assert self.odometry.update(self.link.status)
        estimate = self.estimate
        assert estimate.front_min_mm <= 1000 * self.front_m <= estimate.front_max_mm
        assert estimate.speed_min_mm_s - 15 <= 1000 * self.speed <= estimate.speed_max_mm_s + 15


@st.composite
def slips(draw):
    found, time_s = [], 0
    for _ in range(draw(st.integers(0, 6))):
        start_s = time_s + draw(st.floats(0, 15))
        end_s = start_s + draw(st.one_of(st.just(5), st.floats(0.05, 5)))
        gain = draw(st.one_of(st.floats(0.5, 1.5), st.floats(0.95, 1.05)))
        gains = draw(st.sampled_from([(gain, gain), (gain, gain), (gain, 1), (1, gain)]))
        found.append((start_s, end_s, *gains))
        time_s = end_s + 0.3
    return found


WORLDS = st.builds(
    World,
    permille=st.floats(-40, 40),
    wear=st.floats(0.97, 1.03),
    slips=slips(),
    dead=st.one_of(
        st.just((math.inf, math.inf)),
        st.tuples(st.floats(0, 60), st.just(math.inf)),
        st.tuples(st.just(math.inf), st.floats(0, 60)),
    ),
    balise_error_m=st.one_of(st.none(), st.floats(-0.2, 0.2)),
    start_error_m=st.floats(-2, 2),
    load=st.one_of(st.sampled_from([1, 0.7, 1.3]), st.floats(0.7, 1.3)),
    strength=st.one_of(st.sampled_from([1, 1.5]), st.floats(1, 1.5)),
    wraps_at=st.integers(0, 60_000),
)
DEMANDS = st.one_of(st.sampled_from([255, 255, 0, -255]), st.integers(-255, 255))


@settings(max_examples=settings().max_examples * 2)
@given(WORLDS, st.lists(st.tuples(st.floats(0.1, 20), DEMANDS), min_size=3, max_size=8))
def test_the_bounds_hold_the_truth_across_the_fault_envelope(world, drive):
    for seconds, demand in drive:
        for _ in range(round(seconds * 10)):
            world.drive(0.1, -255 if world.speed < -0.5 else demand)
            assert not world.estimate.blind


@pytest.mark.parametrize("dead", [(0, math.inf), (math.inf, 0)])
@pytest.mark.parametrize("gain", [0.5, 0.55, 0.6, 0.65, 0.7, 1.5])
def test_a_sensor_that_died_at_rest_does_not_overrule_a_wheel_that_slides_at_the_start(dead, gain):
    for permille in range(-20, 21, 2):
        world = World(permille, 1.03, slips=[(0, 5, gain, gain)], dead=dead)
        world.drive(3, 255)
        assert world.estimate.speed_max_mm_s >= 1000 * world.speed > 1000


@pytest.mark.parametrize("wear", [0.97, 1, 1.03])
@pytest.mark.parametrize("balise_error_m", [None, 0.2])
def test_the_interval_is_within_5_m_and_5_percent(wear, balise_error_m):
    world = World(wear=wear, balise_error_m=balise_error_m)
    for seconds, demand in [(7, 55), (21, 255), (40, 3), (30, -200), (10, -255)] * 2:
        for _ in range(seconds * 10):
            world.drive(0.1, demand)
            assert world.doubt_m <= 5 + 0.05 * (world.front_m - world.fixed_m)


@pytest.mark.parametrize("wear", [0.97, 1.03])
def test_the_diameter_is_learned_between_balises(wear):
    world = World(wear=wear, balise_error_m=0.2)
    world.drive(22, 255)
    while world.front_m < 2490:
        world.drive(0.1, 3)
    assert world.doubt_m < 4  # 3 % of the 490 m since the last balise would be 15 m
    assert world.estimate.front_mm / 1000 == approx(world.front_m, abs=0.7)
    assert world.estimate.speed_mm_s / 1000 == approx(world.speed, rel=0.002)


def test_a_balise_read_part_way_through_a_cycle_is_placed_by_its_latched_count():
    world = World()
    world.drive(40, 255)
    balise = world.next_balise
    while world.next_balise == balise:
        world.drive(0.1, 3)
    assert world.front_m - world.fixed_m > 0.5
    assert world.estimate.front_mm / 1000 == approx(world.front_m, abs=0.02)


def test_a_balise_still_counts_when_the_status_that_first_had_it_was_lost():
    world = World()
    while world.front_m < 498:
        world.drive(0.1, 255)
    world.drive(0.3, 255, reported=False)
    assert world.doubt_m > 5
    world.drive(0.1, 255)
    assert world.doubt_m < 1


@pytest.mark.parametrize(("teeth", "cycle_s"), [(16, 0.02), (16, 0.1), (32, 0.02), (90, 0.02)])
@pytest.mark.parametrize("gain", [0.5, 1.5])
def test_the_speed_holds_through_a_slip_that_starts_between_two_edges(teeth, cycle_s, gain):
    for onset in range(40):
        start_s = 1.2 + 0.037 * onset
        world = World(teeth=teeth, cycle_s=cycle_s, slips=[(start_s, start_s + 1, gain, gain)])
        world.drive(1.5, 150)
        world.drive(3, 0)
        assert 0.3 < world.speed < 1.5
        assert not world.estimate.blind


@pytest.mark.parametrize(("permille", "sign"), [(-4, 1), (4, -1)])
def test_speed_and_direction_are_read_at_a_crawl(permille, sign):
    world = World(permille=permille)
    world.drive(3, 0)
    world.drive(5, -8)
    assert 0.03 < sign * world.speed < 0.075  # less than one edge a cycle
    assert world.estimate.speed_mm_s / 1000 == approx(world.speed, abs=0.005)
    assert not world.estimate.standing


@pytest.mark.parametrize(
    ("gains", "flags"), [((0.7, 0.7), 3), ((1.05, 1.05), 3), ((1.3, 1), 1), ((1, 0.9), 2)]
)
def test_slip_and_slide_are_flagged_while_they_last_and_do_not_move_the_speed(gains, flags):
    world = World(slips=[(25.03, 29, *gains)])
    world.drive(20, 255)
    world.drive(5, 3)
    assert world.estimate.slipping == 0
    world.drive(3, 3)
    assert world.estimate.slipping == flags
    assert world.estimate.speed_mm_s / 1000 == approx(world.speed, abs=0.2)
    world.drive(2, 3)
    assert world.estimate.slipping == 0


def test_a_dead_sensor_is_named_and_the_other_carries_on():
    world = World(dead=(10, math.inf))
    world.drive(20, 255)
    assert world.estimate.dead == 1
    assert world.estimate.speed_mm_s / 1000 == approx(world.speed, abs=0.05)


def test_with_both_sensors_dead_it_says_so_and_does_not_claim_to_stand():
    world = World(dead=(15, 15), balise_error_m=None)
    world.drive(15.2, 255)
    world.drive(10, -255)
    assert world.estimate.blind
    assert not world.estimate.standing


def test_a_balise_that_contradicts_the_estimate_or_is_unknown_is_reported():
    world, told = World(), []
    world.odometry.on_surprise = told.append
    for number, balise in enumerate([7, 1000], start=1):
        world.link.receive(Status(100_000 * number, 0, 0, 0, 0, number, balise).wire(number + 1))
        world.odometry.update(world.link.status)
    assert told == [
        "balise 7 lies outside its interval, and is believed",
        "balise 1000 is not on its path, and is ignored",
    ]
    assert world.estimate.front_mm == approx(3_500_000, abs=20)


def test_a_status_that_is_no_later_than_the_last_is_refused():
    world = World()
    assert not world.odometry.update(world.link.status)


@pytest.mark.parametrize(("edges", "is_lost"), [(13_000, False), (14_000, True), (2**31 - 1, True)])
def test_a_count_of_over_1000_m_a_second_is_taken_for_a_lost_board(edges, is_lost):
    world = World()
    for number, count in enumerate([1, 1 + edges], start=1):
        status = Status(100_000 * number, count_1=count, edge_1_us=100_000 + number - 1)
        world.link.receive(status.wire(number + 1))
        world.odometry.update(world.link.status)
    assert (edges * world.pitch_m / 0.1 > 1000) == is_lost == world.odometry.is_lost


def test_a_balise_of_a_ring_is_no_fix_while_two_laps_fit_the_interval():
    world = World()
    laps = replace(plain_path(50_000), balises=(Balise(1, 500_000), Balise(1, 1_000_000)))
    world.odometry = Estimator(STOCK, laps, (408_000, 1_000_000), 8)
    world.estimate = world.odometry.estimate
    world.drive(16, 255)
    assert (world.fixed_m, world.odometry.fixes) == (500, 0)


@pytest.mark.parametrize("entry_mps", [3, 20])
def test_the_bounds_hold_the_truth_of_a_train_that_comes_in_at_speed(entry_mps):
    world = World(entry_mps=entry_mps)
    world.drive(10, 0)
    assert not world.estimate.blind
    assert world.estimate.speed_mm_s / 1000 == approx(world.speed, rel=0.02)
