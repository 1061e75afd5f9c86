"""The flashable images, in emulation. Every time here is in the emulator's cycles."""

import struct
from itertools import pairwise

import pytest
from pytest import approx

from firmware_sim._emulator import build_harness
from firmware_sim._emulator.harness import BENCH_WIRES, CYCLES_PER_MS, Action, Harness
from firmware_sim._firmware import build_image
from firmware_sim._firmware.images import FLASH_BYTES, RAM_BYTES, build_id
from hal._boards import Edges, Played, Segment
from hal.serial import Role
from tests import wire

pytestmark = pytest.mark.usefixtures("avr_toolchain")

RELEASE_LINE = "0C3"


class Chips:
    """Emulated chips, with the frames that each has sent."""

    def __init__(self, harness):
        self.harness = harness
        self.frames, self.unread, self.changes = ([], []), [b"", b""], []
        self.sequence = self.segments = 0
        self.run(50)

    def run(self, milliseconds, first=b"", second=b"", action=Action.NONE):
        step = self.harness.step(round(milliseconds * CYCLES_PER_MS), (first, second), action)
        self.changes += step.changes
        for chip, said in enumerate(step.said):
            *whole, self.unread[chip] = (self.unread[chip] + said).split(b"\0")
            if action is Action.NONE:
                self.frames[chip].extend(wire.unframe(frame)[1:] for frame in whole if frame)

    def frame(self, kind, payload=b""):
        self.sequence += 1
        return wire.frame(self.sequence, kind, payload)

    def last(self, chip, kind):
        return next(payload for each, payload in reversed(self.frames[chip]) if each == kind)

    @property
    def status(self):
        return wire.Status.read(wire.frame(0, 1, self.last(0, 1)))

    @property
    def played(self):
        return Played.decode(self.last(1, 8))

    def command(self, traction=0, brake=0, release=wire.RELEASED):
        return self.frame(2, struct.pack("<I3B", self.status.time_us, traction, brake, release))

    def segment(self, segment):
        self.segments += 1
        return self.frame(7, segment.encode(self.segments - 1))

    def play(self, segments, traffic=lambda: b""):
        *most, final = segments
        frames = [self.segment(each) for each in (*most, final._replace(last=True))]
        for number, frame in enumerate(frames):
            self.run(2 if number < 8 else 20, traffic(), frame)
        self.run(250)


@pytest.fixture
def bench():
    with Harness([Role.ONBOARD, Role.STIMULUS], [*BENCH_WIRES, RELEASE_LINE]) as harness:
        yield Chips(harness)


def even(number):
    return Edges(number, 10_000 / abs(number), 20_000 / abs(number))


@pytest.mark.parametrize("role", Role)
def test_each_image_builds_clean_fits_and_gives_its_identity(role):
    image = build_image(role)
    assert image.warnings == build_harness().with_name("warnings").read_text() == ""
    assert image.flash_bytes <= 0.75 * FLASH_BYTES
    with Harness([role], []) as harness:
        chips = Chips(harness)
        chips.run(30, chips.frame(3))
        assert struct.unpack("<BBI", chips.last(0, 4)) == (role, 1, build_id())
        assert image.ram_bytes + harness.stack_bytes[0] <= 0.75 * RAM_BYTES


@pytest.mark.parametrize(("first", "second"), [(300, 300), (307, 293), (-299, 301)])
def test_no_edge_is_lost_at_30000_a_second_with_the_link_busy(bench, first, second):
    """The I/O board's receiver is saturated with commands, and both shift lines are at work."""
    segments = [
        Segment(20_000, (even(first), even(second)), (7000, 1 + n) if n % 5 == 0 else None)
        for n in range(100)
    ]

    def flood():
        return b"".join(bench.command(traction=bench.sequence % 256) for _ in range(32))

    bench.play(segments, flood)
    status = bench.status
    assert (status.count_1, status.count_2) == (100 * first % 2**32, 100 * second)
    assert (status.telegrams, status.balise, bench.played.underruns) == (20, 96, 0)
    assert [change.level for change in bench.changes][:1] == [1]
    for role, stack_bytes in zip(
        (Role.ONBOARD, Role.STIMULUS), bench.harness.stack_bytes, strict=True
    ):
        assert build_image(role).ram_bytes + stack_bytes <= 0.75 * RAM_BYTES


def test_edges_are_timed_well_enough_to_give_the_speed(bench):
    bench.play([Segment(20_000, (even(60), even(59)))] * 50, bench.command)
    statuses = [
        wire.Status.read(wire.frame(0, 1, data)) for kind, data in bench.frames[0] if kind == 1
    ]
    lateness_us = [
        each.edge_1_us - each.count_1 * 20_000 / 60 for each in statuses if 0 < each.count_1 < 3000
    ]
    assert len(lateness_us) > 40
    assert max(abs(later - earlier) for earlier, later in pairwise(lateness_us)) < 30


def test_a_telegram_is_latched_with_the_counts_of_its_moment(bench):
    bench.play([Segment(20_000, (even(40), even(20)), (5000, 0xDEADBEEF))])
    status = bench.status
    assert (status.balise, status.latched_1, status.latched_2) == (0xDEADBEEF, 10, 5)


def test_the_stimulus_reads_back_what_is_commanded(bench):
    assert bench.played[3:] == (0, 0, False)
    bench.run(50, bench.command(201, 37))
    assert bench.played[3:] == (201, 37, True)
    bench.run(50, bench.command(201, 255, release=0))
    assert bench.played[3:] == (0, 255, False)


@pytest.mark.parametrize("hang_after_ms", [None, 10, 200, 440, 455, 465])
def test_the_brake_line_drops_within_500_ms_of_the_last_command_even_after_a_hang(
    bench, hang_after_ms
):
    answered_cycle = bench.status.time_us * 16  # its clock starts just after the emulator's
    commanded_cycle = bench.harness.cycle
    bench.run(hang_after_ms or 10, bench.command(255))
    hung_cycle = bench.harness.cycle
    bench.run(600, action=Action.HANG if hang_after_ms else Action.NONE)
    rise, drop = bench.changes
    assert (rise.level, drop.level) == (1, 0)
    assert answered_cycle <= commanded_cycle
    assert (drop.cycle - answered_cycle) / CYCLES_PER_MS <= 500
    if hang_after_ms:
        assert (drop.cycle - hung_cycle) / CYCLES_PER_MS <= 20
    else:
        assert (drop.cycle - answered_cycle) / CYCLES_PER_MS == approx(470, abs=3)


@pytest.mark.parametrize("action", [Action.RESET, Action.HANG])
def test_after_a_reset_the_board_is_safe_says_so_and_counts_on(bench, action):
    bench.play([Segment(20_000, (even(2), even(3)))])
    bench.run(30, bench.command(255))
    bench.run(100, action=action)
    bench.run(50)
    assert (bench.status.never_commanded, bench.status.count_1) == (1, 0)
    assert not bench.played.emergency_released
    bench.play([Segment(20_000, (even(5), even(-5)))])
    assert (bench.status.count_1, bench.status.count_2) == (5, 2**32 - 5)


def test_a_stimulus_that_runs_dry_counts_it(bench):
    bench.run(200, second=b"".join(bench.segment(Segment(20_000)) for _ in range(6)))
    assert bench.played[:3] == (6, 6, 1)


def test_the_wayside_board_drives_and_reads_each_line_and_fails_low():
    outputs = ["C0", "C1", "C2", "C3", "C4", "C5", "B2", "B3"]
    inputs = ["D2", "D3", "D4", "D5", "D6", "D7", "B0", "B1"]
    with Harness(
        [Role.WAYSIDE], [f"0{a}>0{b}" for a, b in zip(outputs, inputs, strict=True)]
    ) as harness:
        chips = Chips(harness)
        for pattern in (1 << line for line in range(8)):
            chips.run(70, chips.frame(6, chips.last(0, 5)[:4] + bytes([pattern])))
            assert tuple(chips.last(0, 5)[4:]) == (pattern, pattern)
        chips.run(460)
        assert tuple(chips.last(0, 5)[4:]) == (0, 0)
