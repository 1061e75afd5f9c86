from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from railway._path import Path
from railway._track import Leg
from tests.tracks import DOWN, UP, fork, plain_path
from wayside._authority import Authorities, Entry

M = 1000
PATH = plain_path(10_000)


def entry(train, front_m, path=PATH):
    return Entry(train, path, 100 * M, (front_m - 2) * M, (front_m + 2) * M)


def with_trains(*entries):
    authorities = Authorities(margin_mm=20 * M)
    for each in entries:
        assert authorities.admit(each)
    return authorities


def report(authorities, train, front_m, wanted_m=10**6):
    return authorities.advance(train, (front_m - 2) * M, (front_m + 2) * M, wanted_m * M) / M


def test_the_limit_is_the_margin_behind_the_safe_rear_of_the_train_ahead():
    authorities = with_trains(entry(0, 200), entry(1, 1000))
    assert report(authorities, 0, 200) == 1000 - 2 - 100 - 2 - 20
    report(authorities, 1, 1000)
    report(authorities, 1, 1500)
    assert report(authorities, 0, 300) == 1500 - 2 - 100 - 2 - 20


def test_the_limit_goes_as_far_as_is_asked_and_ends_at_the_end_of_the_track():
    authorities = with_trains(entry(0, 200))
    assert report(authorities, 0, 200, wanted_m=900) == 900
    assert report(authorities, 0, 200) == 10_000


def test_a_late_report_moves_nothing_back():
    authorities = with_trains(entry(0, 200), entry(1, 1000))
    report(authorities, 1, 1000, wanted_m=3000)
    report(authorities, 1, 2000, wanted_m=3000)
    assert report(authorities, 1, 1200, wanted_m=2000) == 3000
    assert report(authorities, 0, 200) == 1876


def test_a_train_is_not_put_inside_an_authority_or_within_the_margin_of_one():
    authorities = with_trains(entry(0, 200))
    report(authorities, 0, 200, wanted_m=1000)
    assert not authorities.admit(entry(1, 600))
    assert not authorities.admit(entry(1, 1123))
    assert authorities.admit(entry(1, 1124))
    assert not authorities.admit(entry(1, 5000))


def test_track_is_freed_when_a_train_is_removed():
    authorities = with_trains(entry(0, 200), entry(1, 1000))
    authorities.remove(1)
    assert report(authorities, 0, 200) == 10_000


def test_of_two_trains_that_ask_for_the_same_track_at_a_merge_one_waits():
    track = fork()
    main, branch = (Path(track, [leg, Leg(0, DOWN)]) for leg in (Leg(1, DOWN), Leg(2, UP)))
    authorities = with_trains(entry(0, 500, main), entry(1, 500, branch))
    assert report(authorities, 0, 500) == 3000
    assert report(authorities, 1, 500) == 3000 - 20


def test_trains_that_face_each_other_are_given_no_common_track():
    track = fork()
    up, down = Path(track, [Leg(1, UP)]), Path(track, [Leg(1, DOWN)])
    authorities = with_trains(entry(0, 200, up), entry(1, 200, down))
    assert report(authorities, 0, 200, wanted_m=1000) == 1000
    assert report(authorities, 1, 200) == 2000 - 1000 - 20


EVENTS = st.tuples(
    st.sampled_from(["admit", "report", "report", "remove"]),
    st.integers(0, 4),
    st.integers(110, 9990),
    st.integers(0, 3000),
)


@given(st.lists(EVENTS, max_size=60))
def test_whatever_trains_report_no_two_hold_the_same_track(events):
    authorities = with_trains()
    for what, train, front_m, reach_m in events:
        if what == "admit":
            authorities.admit(entry(train, front_m))
        elif what == "remove":
            authorities.remove(train)
        elif train in authorities.by_train:
            before_m = authorities.by_train[train].stop_limit_mm / M
            assert report(authorities, train, front_m, front_m + reach_m) >= before_m
        held = sorted((a.safe_rear_mm, a.stop_limit_mm) for a in authorities.by_train.values())
        for behind, ahead in combinations(held, 2):
            assert behind[1] + 20 * M <= ahead[0]
