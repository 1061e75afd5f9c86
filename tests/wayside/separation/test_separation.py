"""The public separation. Trains are 100 m long, the margin is 20 m, and they may roll back 2 m."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railway import InputError, Line
from tests.tracks import LOOP_TABLES
from wayside.separation import Holding, Separation

M = 1000
LINE = Line(9000, {0: 100}, **LOOP_TABLES)
MAIN, DOWN, BY_THE_LOOP = LINE.path(), LINE.path("down"), LINE.path(via=["loop"])
FROM_THE_LOOP = LINE.path(track="loop")


def with_trains(*placed):
    separation = Separation(LINE)
    for train, (path, front_m) in enumerate(placed):
        assert separation.admit(train, path, 100 * M, front_m * M, front_m * M)
    return separation


def test_a_stop_limit_follows_the_safe_rear_ahead_and_never_moves_back():
    separation = with_trains((MAIN, 1000), (MAIN, 200))
    assert separation.extend(1, 9000 * M) == (1000 - 100 - 2 - 20) * M
    assert separation.extend(0, 2000 * M) == 2000 * M
    assert separation.report(0, 1500 * M, 1510 * M)
    assert separation.extend(1, 9000 * M) == (1500 - 122) * M
    assert separation.extend(1, 0) == (1500 - 122) * M
    assert separation.holding(0) == Holding(safe_rear_mm=1398 * M, stop_limit_mm=2000 * M)
    separation.remove(0)
    assert separation.extend(1, 99_000 * M) == 9000 * M


def test_a_train_in_the_loop_is_passed_unless_it_fouls():
    assert with_trains((BY_THE_LOOP, 4500), (MAIN, 200)).extend(1, 8000 * M) == 8000 * M
    assert with_trains((BY_THE_LOOP, 4140), (MAIN, 200)).extend(1, 8000 * M) == (4038 - 20) * M


def test_no_train_is_put_within_the_margin_of_another():
    separation = with_trains((MAIN, 1000))
    assert not separation.admit(1, MAIN, 100 * M, 879 * M, 879 * M)
    assert separation.admit(1, MAIN, 100 * M, 878 * M, 878 * M)


def test_a_train_that_reports_an_overrun_frees_nothing_and_gets_nothing():
    separation = with_trains((MAIN, 1000), (DOWN, 200))
    assert not separation.report(0, 1500 * M, 1510 * M)
    assert separation.extend(0, 3000 * M) == 1000 * M
    assert separation.holding(0).safe_rear_mm == 898 * M
    assert separation.extend(1, 9000 * M) == (9000 - 1510 - 20) * M


@given(st.lists(st.tuples(st.integers(0, 2), st.booleans(), st.integers(0, 9000 * M))))
def test_whatever_is_asked_and_reported_no_two_holdings_meet(steps):
    separation = with_trains((MAIN, 200), (MAIN, 3000), (DOWN, 200))
    for train, asks, at_mm in steps:
        separation.extend(train, at_mm) if asks else separation.report(train, at_mm, at_mm + 5 * M)
        behind, ahead, facing = map(separation.holding, range(3))
        assert behind.stop_limit_mm <= ahead.safe_rear_mm
        assert ahead.stop_limit_mm <= 9000 * M - facing.stop_limit_mm


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.extend(5, 0), "train: 5 is not on the track"),
        (lambda it: it.admit(0, MAIN, M, 9 * M, 9 * M), "train: 0 is on the track already"),
        (
            lambda it: it.admit(1, MAIN, 10 * M, 9 * M, 9 * M),
            "front_min_mm: must be at least 10000,",
        ),
        (lambda it: it.admit(1, FROM_THE_LOOP, 100 * M, 4121 * M, 4130 * M), "at least 4122000"),
        (lambda _: Separation(MAIN), "line: must be a Line, not a Path"),
        (lambda it: it.admit(1, Line(90, {0: 9}).path(), 1, 1, 1), "is a path of another line"),
        (lambda it: it.report(0, 2, 1), "front_min_mm: is beyond front_max_mm"),
        (lambda it: it.report(0, float("nan"), 1), "front_min_mm: must be a whole number"),
        (lambda it: it.extend(0, 2000.5), "to_mm: must be a whole number"),
        (lambda _: Separation(LINE, margin_mm=-1), "margin_mm: must be a whole number from 0 on"),
    ],
)
def test_bad_input_is_refused_by_its_name(call, message):
    with pytest.raises(InputError, match=message):
        call(with_trains((MAIN, 1000)))
