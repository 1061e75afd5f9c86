"""Blocks of 1 km from 2 to 8 km, with radio control on either side."""

import pytest

from hal._ports import THE_TRACK
from hal.radio import train_of
from hal.radio._messages import decode_limit
from hal.radio._packets import TELEGRAM
from hal.radio._tags import Tagger
from tests.ground import KEYS, Ground, M, entry
from tests.tracks import layout

ZONE = layout('zone = [{ from_m = 2000, to_m = 8000, signalling = "fixed", block_m = 1000 }]')


def occupy(ground, *kilometres):
    """Have the blocks that begin there read as occupied, and the rest as clear."""
    lines = (
        ground.wiring.circuit(n)
        for n in range(len(ground.config.layout.circuits))
        if n + 2 not in kilometres
    )
    ground.inputs = sum(lines)
    ground.wait(1000)


def code(ground, train):
    (packet,) = (p for way, p in ground.sent if way == THE_TRACK and train_of(p) == train)
    message = decode_limit(Tagger(TELEGRAM, train, KEYS[train]).open(packet))
    return message.limit_mm / M, message.halt_mm and message.halt_mm / M


def test_with_no_radio_the_limit_steps_from_signal_to_signal_behind_the_train_ahead():
    ground = Ground(entry(0, 2500), entry(1, 4900), layout=ZONE)
    occupy(ground, 2, 4)
    assert code(ground, 0) == (4000 - 2 - 20, None)
    occupy(ground, 3, 4, 5)
    assert code(ground, 0) == (4000 - 2 - 20, None)
    occupy(ground, 3, 5)  # its rear may stand in a circuit that has lost it
    assert code(ground, 0) == (4000 - 2 - 20, None)
    occupy(ground, 3, 5, 6)
    assert code(ground, 0) == (5000 - 2 - 20, None)


@pytest.mark.parametrize(("front_m", "limit_m"), [(5090, 3978), (5110, 4978)])
def test_a_block_that_reads_as_clear_is_freed_once_a_report_has_the_rear_beyond_it(
    front_m, limit_m
):
    ground = Ground(entry(0, 2500), entry(1, 4900), layout=ZONE)
    occupy(ground, 2, 4)
    occupy(ground, 2, 5)
    ground.report(1, front_m)
    assert ground.limit_m(0, 2500) == limit_m


def test_a_report_frees_no_block():
    ground = Ground(entry(0, 2500), entry(1, 4900), layout=ZONE)
    occupy(ground, 2, 4)
    ground.report(1, 5900)
    assert ground.limit_m(0, 2500) == 3978


def test_a_train_that_no_circuit_shows_is_given_nothing_and_frees_nothing():
    ground = Ground(entry(0, 2500), layout=ZONE)
    occupy(ground)
    assert code(ground, 0) == (2502, None)


def test_no_limit_enters_a_block_that_reads_as_occupied_and_no_train_is_put_there():
    ground = Ground(entry(0, 200), layout=ZONE)
    occupy(ground, 5)
    assert ground.limit_m(0, 200) == 4978
    assert ground.order(entry(1, 5500)) == "a track circuit there is not clear"


def test_a_block_that_shows_out_of_turn_inside_an_authority_halts_the_train():
    ground = Ground(entry(0, 2500), layout=ZONE)
    occupy(ground, 2)
    occupy(ground, 2, 4)
    assert code(ground, 0) == (4978, 4000)
    occupy(ground, 2)
    assert code(ground, 0) == (4978, None)


def test_a_block_that_fails_behind_a_train_stays_held_and_does_not_halt_it():
    ground = Ground(entry(0, 2500), layout=ZONE)
    for blocks in ((2,), (2, 3), (2, 3, 4), (2, 4)):
        occupy(ground, *blocks)
    assert code(ground, 0) == (6978, None)
    assert ground.order(entry(1, 3500)) == "another train holds track there"


def test_a_limit_leaves_the_blocks_only_for_a_train_that_is_heard():
    ground = Ground(entry(0, 7500), layout=ZONE)
    occupy(ground, 7)
    assert code(ground, 0) == (8000, None)
    assert ground.limit_m(0, 7500) == 10_000


@pytest.mark.parametrize(("gap_m", "is_halted"), [(1, False), (99, False), (150, True)])
def test_a_train_can_show_on_both_sides_of_track_with_no_circuit_only_if_it_spans_that(
    gap_m, is_halted
):
    zones = (
        f'{{ from_m = {low}, to_m = {high}, signalling = "fixed", block_m = 1000 }}'
        for low, high in ((2000, 3000), (3000 + gap_m, 5000 + gap_m))
    )
    ground = Ground(entry(0, 2500), layout=layout(f"zone = [{', '.join(zones)}]"))
    occupy(ground, 2)
    assert ground.limit_m(0, 2990) > 4000
    occupy(ground, 2, 3)
    assert (code(ground, 0)[1] is not None) == is_halted


def test_a_failed_block_is_not_taken_for_a_train_that_is_heard_to_stand_in_one_that_has_lost_it():
    ground = Ground(entry(0, 2500), layout=ZONE)
    occupy(ground, 2)
    ground.report(0, 2500)
    occupy(ground, 4)
    assert code(ground, 0)[1] == 4000
    assert ground.order(entry(1, 2500)) == "another train holds track there"


def test_a_train_that_is_not_heard_can_show_again_beyond_a_block_that_has_lost_it():
    ground = Ground(entry(0, 2500), layout=ZONE)
    for blocks in ((2,), (), (4,)):
        occupy(ground, *blocks)
    assert code(ground, 0) == (6978, None)
