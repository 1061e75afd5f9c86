"""ATC from 2 to 4 km, then ATS-P to 6 km, with radio control on either side."""

from dataclasses import replace

import pytest

from hal.radio import PathAhead, RejectedError, Restriction, StopLimit
from onboard._radio import Authority
from tests.ground import M, cab, moving
from tests.tracks import layout

MIXED = layout("""zone = [
  { from_m = 2000, to_m = 4000, signalling = "fixed", block_m = 500 },
  { from_m = 4000, to_m = 6000, signalling = "ats_p", block_m = 500 },
]""")


def at(front_m):
    return front_m * M, front_m * M


def limit(issued_ms, limit_m, **keys):
    return StopLimit(0, issued_ms, limit_m * M, **keys)


@pytest.fixture
def authority():
    return Authority(cab(MIXED))


def test_under_fixed_blocks_the_radio_brings_orders_and_extends_no_limit(authority):
    authority.take_from_track(0, limit(0, 3000), at(2500))
    authority.take_from_radio(3000, limit(3000, 3500, halt_mm=2900 * M), 3000, at(2500))
    assert (authority.stop_limit_mm, authority.halt_mm) == (3000 * M, 2900 * M)
    assert authority.is_silent(4000, moving(at(2500)))


def test_the_radio_governs_again_once_the_limit_lies_beyond_the_blocks(authority):
    authority.take_from_radio(0, limit(0, 6500), 0, at(5500))
    assert authority.stop_limit_mm == 6500 * M


def test_silence_counts_only_from_the_end_of_ats_p(authority):
    authority.take_from_track(0, limit(0, 7000), at(4100))
    assert not authority.is_silent(60_000, moving(at(5999)))
    assert not authority.is_silent(63_999, moving(at(6001)))
    assert authority.is_silent(64_000, moving(at(6001)))


def test_an_older_message_that_comes_by_the_other_way_is_ignored(authority):
    authority.take_from_track(1000, limit(1000, 3000), at(2000))
    authority.take_from_radio(1500, limit(900, 2500), 900, (1999 * M, 2001 * M))
    assert authority.stop_limit_mm == 3000 * M
    authority.take_from_track(5000, limit(7, 3500), at(2100))  # from a wayside that has rebooted
    assert authority.stop_limit_mm == 3500 * M


@pytest.mark.parametrize(("can_stop", "limit_m"), [(True, 900), (False, 1500)])
def test_track_is_given_back_only_by_a_train_that_can_stop(authority, can_stop, limit_m):
    authority.take_from_radio(0, limit(0, 1500), 0, at(200))
    authority.take_from_radio(1, limit(1, 1500, give_back_mm=900 * M), 1, at(200))
    assert authority.answers_ms == 0
    authority.answer(can_stop)
    authority.take_from_radio(2, limit(2, 1500, give_back_mm=900 * M), 2, at(200))
    assert authority.stop_limit_mm == limit_m * M
    assert authority.answers_ms >= 1


@pytest.mark.parametrize(
    "message",
    [
        replace(limit(0, 900), trip=1),
        limit(0, 10_001),
        limit(0, 900, restrictions=(Restriction(5, 4, 1000),)),
    ],
    ids=["of another trip", "off the line", "a limit that ends before it begins"],
)
def test_a_message_that_makes_no_sense_is_rejected(authority, message):
    with pytest.raises(RejectedError):
        authority.take_from_radio(0, message, 0, at(200))
    assert authority.stop_limit_mm is None


def test_a_telegram_is_not_believed_where_there_are_no_blocks(authority):
    with pytest.raises(RejectedError):
        authority.take_from_track(0, limit(0, 900), at(200))


def test_a_stop_limit_with_no_path_is_taken_only_as_far_as_the_last_path_reaches():
    authority = Authority(replace(cab(), is_told_its_path=True))
    path = PathAhead(from_mm=0, to_mm=3000 * M, limits=((0, 8000),), gradients=((0, 0),))
    authority.take_from_radio(0, limit(0, 1000, path=path), 0, at(200))
    authority.take_from_radio(1, limit(1, 3000), 1, at(200))
    assert authority.stop_limit_mm == 3000 * M
    with pytest.raises(RejectedError):
        authority.take_from_radio(2, limit(2, 3001), 2, at(200))
