from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from tests.ground import Ground, entry
from wayside._orders import Remove, StopTrain


def test_the_limit_is_the_margin_behind_the_safe_rear_of_the_train_ahead():
    ground = Ground(entry(0, 200), entry(1, 1000))
    assert ground.limit_m(0, 200) == 1000 - 2 - 100 - 2 - 20
    ground.report(1, 1000)
    ground.report(1, 1500)
    assert ground.limit_m(0, 300) == 1500 - 2 - 100 - 2 - 20


def test_the_limit_goes_as_far_as_is_asked_and_ends_at_the_end_of_the_track():
    ground = Ground(entry(0, 200))
    assert ground.limit_m(0, 200, reach_m=700) == 902
    assert ground.limit_m(0, 200) == 10_000


def test_neither_end_of_an_authority_moves_back():
    ground = Ground(entry(0, 200), entry(1, 1000))
    ground.report(1, 1000, reach_m=1998)
    ground.report(1, 2000, reach_m=0)
    assert ground.limit_m(1, 1999, reach_m=0) == 3000
    assert ground.limit_m(0, 200) == 1876


def test_a_train_is_not_put_inside_an_authority_or_within_the_margin_of_one():
    ground = Ground(entry(0, 200))
    ground.report(0, 200, reach_m=798)
    assert (
        ground.order(entry(1, 600))
        == ground.order(entry(1, 1123))
        == "another train holds track there"
    )
    assert ground.order(entry(1, 1124)) is None
    assert ground.order(entry(1, 5000)) == "it is on the track already"


def test_a_train_that_reports_itself_beyond_its_limit_keeps_others_off_that_track():
    ground = Ground(entry(0, 200))
    assert ground.report(0, 600) is None
    assert ground.order(entry(1, 700))
    assert ground.order(entry(1, 150))


def test_a_train_that_has_forgotten_how_far_it_has_come_gets_no_stop_limit():
    ground = Ground(entry(0, 200))
    ground.report(0, 200)
    ground.report(0, 900)
    assert ground.report(0, 200) is ground.report(0, 200) is None
    assert [event.kind for event in ground.journal.events] == ["train_astray"]
    ground.order(StopTrain("any order at all", 1))
    ground.failed = frozenset({6})
    assert ground.cycle() == []


def test_a_train_that_was_never_admitted_gets_no_answer():
    assert Ground().report(0, 200) is None


def test_protection_is_removed_unless_the_train_says_that_it_moves():
    ground = Ground(entry(0, 200), entry(1, 1000))
    ground.report(1, 1000, speed=5000)
    assert ground.order(Remove(1)) == "it reports that it is moving"
    ground.clock.time_ms += 4000
    assert ground.order(Remove(1)) is None
    assert ground.limit_m(0, 200) == 10_000


EVENTS = st.tuples(
    st.sampled_from(["admit", "report", "report", "report", "remove", "restart", "fail"]),
    st.integers(0, 4),
    st.integers(110, 9990),
    st.integers(0, 3000),
)


@given(st.lists(EVENTS, max_size=40))
def test_whatever_happens_limits_only_advance_and_stay_behind_the_next_train(events):
    ground, rears_m, limits_m = Ground(slots=2), {}, {}
    for what, train, front_m, reach_m in events:
        if what == "admit" and not ground.order(entry(train, front_m)):
            rears_m[train], limits_m[train] = front_m - 104, front_m + 2
        elif what == "remove" and train in rears_m and not ground.order(Remove(train)):
            del rears_m[train]
        elif what == "restart":
            ground.restart()
        elif what == "fail":
            ground.failed ^= {train + 1}
        elif what == "report" and train in rears_m:
            front_m = min(rears_m[train] + 104 + front_m % 900, int(limits_m[train]) - 2)
            limit_m = ground.limit_m(train, front_m, reach_m=reach_m) or limits_m[train]
            assert limit_m >= limits_m[train]
            rears_m[train], limits_m[train] = max(rears_m[train], front_m - 104), limit_m
        ground.cycle()
        for behind, ahead in pairwise(sorted(rears_m, key=rears_m.get)):
            assert limits_m[behind] + 20 <= rears_m[ahead]
        for station in range(1, 7):
            assert sum(station in stations for stations in ground.slots.values()) <= 2
