"""The public interlocking. The points west are at 4,000 m and east at 5,000 m, around a loop."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railway import InputError, Line
from tests.tracks import LOOP_TABLES
from wayside.interlocking import Interlocking

M = 1000
LINE = Line(9000, {0: 100}, **LOOP_TABLES)
MAIN, DOWN, BY_THE_LOOP = LINE.path(), LINE.path("down"), LINE.path(via=["loop"])


def with_trains(*paths):
    interlocking = Interlocking(LINE)
    for train, path in enumerate(paths):
        assert interlocking.admit(train, path, 100 * M, 200 * M, 200 * M)
    return interlocking


def test_a_stop_limit_passes_points_only_once_they_are_locked_and_show_their_lie():
    interlocking = with_trains(BY_THE_LOOP)
    assert interlocking.step(2000, {"west": "normal"}) == {}
    assert interlocking.grant(0) == 3980 * M
    assert interlocking.set_route(0, 4500 * M)
    assert interlocking.step(2100, {"west": "normal"}) == {"west": "reverse"}
    assert interlocking.step(2200, {"west": None}) == {"west": "reverse"}
    assert interlocking.grant(0) == 3980 * M
    assert interlocking.step(7000, {"west": "reverse"}) == {}
    assert interlocking.grant(0) == (4950 - 20) * M
    assert interlocking.halt_mm(0) is None


def test_points_that_fail_in_an_authority_halt_the_train_and_are_not_driven():
    interlocking = with_trains(MAIN)
    interlocking.set_route(0, 4500 * M)
    interlocking.step(2000, {"west": "normal"})
    interlocking.grant(0)
    assert interlocking.step(2100, {}) == {}
    assert interlocking.halt_mm(0) == interlocking.grant(0) == 4000 * M


@pytest.mark.parametrize(("front_m", "points"), [(4005, "west"), (4981, "east")])
def test_a_train_that_is_put_on_points_which_lie_wrong_gets_no_further(front_m, points):
    interlocking = Interlocking(LINE)
    interlocking.admit(0, BY_THE_LOOP, 100 * M, front_m * M, front_m * M)
    interlocking.set_route(0, 9000 * M)
    assert points not in interlocking.step(5000, {points: "normal"})
    assert interlocking.grant(0) <= front_m * M


def test_points_move_for_a_train_that_fouls_them_and_is_clear_of_their_blades():
    interlocking = Interlocking(LINE)
    interlocking.admit(0, BY_THE_LOOP, 100 * M, 4979 * M, 4979 * M)
    assert interlocking.step(5000, {"east": "normal"}) == {"east": "reverse"}
    assert interlocking.grant(0) == 4979 * M


def test_no_points_move_under_a_train_that_has_overrun():
    interlocking = with_trains(BY_THE_LOOP, MAIN)
    assert interlocking.grant(0) == 3980 * M
    assert not interlocking.report(0, 4008 * M, 4012 * M)
    assert interlocking.step(5000, {"west": "normal"}) == {}
    assert not interlocking.set_route(1, 4500 * M)


def test_points_are_not_believed_until_a_second_after_their_drive_has_ended():
    interlocking = with_trains(BY_THE_LOOP, MAIN)
    interlocking.set_route(0, 4500 * M)
    assert interlocking.step(2000, {"west": "normal"}) == {"west": "reverse"}
    interlocking.remove(0)
    interlocking.set_route(1, 4500 * M)
    limits_mm = []
    for now_ms in (9000, 9999, 10_000):
        interlocking.step(now_ms, {"west": "normal"})
        limits_mm.append(interlocking.grant(1))
    assert limits_mm == [3980 * M, 3980 * M, 4930 * M]


def test_points_are_freed_for_another_route_only_behind_the_safe_rear():
    interlocking = with_trains(MAIN, BY_THE_LOOP)
    interlocking.set_route(0, 4500 * M)
    interlocking.step(2000, {"west": "normal"})
    interlocking.grant(0)
    assert interlocking.report(0, 4121 * M, 4130 * M)  # 100 m long, and may roll back 2 m
    assert not interlocking.set_route(1, 4500 * M)
    assert interlocking.report(0, 4122 * M, 4130 * M)
    assert interlocking.set_route(1, 4500 * M)


def test_track_is_locked_to_one_direction_until_its_train_is_gone():
    interlocking = with_trains(MAIN, DOWN)
    assert interlocking.set_route(0, 4500 * M)
    assert not interlocking.set_route(1, 4500 * M)
    assert not interlocking.admit(2, DOWN, 100 * M, 7100 * M, 7100 * M)
    interlocking.remove(0)
    assert interlocking.set_route(1, 9000 * M)


LIES = st.sampled_from(["normal", "reverse", None])


@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 9000 * M), LIES, LIES)))
def test_no_points_are_driven_inside_what_has_been_granted(steps):
    interlocking, limits_mm = with_trains(MAIN, BY_THE_LOOP), [0, 0]
    for second, (train, to_mm, west, east) in enumerate(steps):
        interlocking.set_route(train, to_mm)
        driven = interlocking.step(1000 * second, {"west": west, "east": east})
        assert "west" not in driven or max(limits_mm) <= 4000 * M
        assert "east" not in driven or max(limits_mm) <= 4950 * M
        was_short = limits_mm[train] <= 4000 * M
        limits_mm[train] = max(limits_mm[train], interlocking.grant(train))
        if was_short and limits_mm[train] > 4000 * M:
            assert west == ("normal", "reverse")[train]
        assert min(limits_mm) <= 4000 * M


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.grant(5), "train: 5 is not on the track"),
        (lambda it: it.admit(0, MAIN, 1, 1, 1), "train: 0 is on the track already"),
        (lambda it: it.step(0, {"wets": "normal"}), "there is no points 'wets'; did you mean"),
        (lambda it: it.step(0, {"west": "left"}), "detected.west: there is no lie 'left'"),
        (lambda it: it.step(-1, {}), "now_ms: must not go back"),
        (lambda it: it.report(0, 2, 1), "front_min_mm: is beyond front_max_mm"),
        (lambda it: it.step(0, {"west": True}), "detected.west: there is no lie True"),
    ],
)
def test_bad_input_is_refused_by_its_name(call, message):
    with pytest.raises(InputError, match=message):
        call(with_trains(MAIN))
