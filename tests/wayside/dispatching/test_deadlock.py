"""The look-ahead, on a line whose loop is from 4 to 5 km, and on other small tracks."""

import pytest

from railway._timetable import Trip
from railway._track import Route
from tests.graphs import loop
from tests.ground import Ground, M, entry
from tests.tracks import DOWN, LOOP, UP, graph, layout
from wayside._dispatching.deadlock import DeadlockCheck, Runner
from wayside._dispatching.services import Wait, make_plans
from wayside._orders import ConfirmLine
from wayside.interlocking._plan import Kind


def runner(number, front_m, routed_to_m, direction=UP):
    ends_mm = (front_m - 100) * M, front_m * M
    under = Route.under(LOOP.network, direction, ("main",), ends_mm)
    plans = make_plans(under, [Trip(direction)], 100 * M, Ground(layout=LOOP).config, ())
    return Runner(number, 100 * M, plans, *ends_mm, routed_to_m * M)


def check(*runners):
    return DeadlockCheck(runners, Ground(layout=LOOP).config, lambda _, rear_mm: rear_mm)


@pytest.mark.parametrize(("front_m", "is_clear"), [(4500, True), (3500, False)])
def test_a_train_is_out_of_the_way_only_on_one_section_that_no_other_needs_the_other_way(
    front_m, is_clear
):
    """The second has its route set only just over the points, so it parks on them."""
    outlook = check(runner(0, front_m, 4950 if is_clear else 4060))
    assert outlook.is_out_of_the_way(0) == is_clear


@pytest.mark.parametrize(("waiting", "is_safe"), [(0, False), (1, True)])
def test_a_train_cannot_wait_at_a_gate_for_one_that_is_behind_it(waiting, is_safe):
    outlook = check(runner(0, 3500, 4000), runner(1, 2000, 4000))
    assert outlook.is_safe({waiting: Wait(4000 * M, 1 - waiting, 4000 * M)}) == is_safe


def test_a_newcomer_is_checked_against_every_train_on_its_way():
    """Train 0 runs away from both. Train 1 comes toward the newcomer, by the same track."""
    two_loops = layout("""
    track = [
      { id = "main" },
      { id = "west", from_m = 2000, to_m = 3000 },
      { id = "east", from_m = 6000, to_m = 7000 },
    ]
    points = [
      { id = "A", at_m = 2000, branch = "west" },
      { id = "B", at_m = 3000, branch = "west" },
      { id = "C", at_m = 6000, branch = "east" },
      { id = "D", at_m = 7000, branch = "east" },
    ]
    """)
    ground = Ground(entry(0, 8000), entry(1, 5000, direction=DOWN, via=["main"]), layout=two_loops)
    assert ground.order(entry(2, 200, via=["main"])) == "it would stand in the way of another train"
    assert ground.order(entry(2, 200, via=["west"])) is None


def test_the_two_ways_over_points_are_opposed_and_two_trains_that_trail_them_are_not():
    def fouling_at_a(direction):
        return runner(0, 200, 4000, direction).plans[0].by_resource[Kind.FOULING, 0][0].setting

    assert fouling_at_a(UP) == -fouling_at_a(DOWN) != 0


def test_after_a_lost_store_in_a_graph_a_train_is_sent_round_one_that_faces_it():
    ground = Ground(layout=graph(loop()), confirmed=False)
    ground.clock.time_ms += 4000
    trains = entry(0, 1400, "west", from_m=1000), entry(1, 1400, "main", DOWN, from_m=1000)
    assert ground.order(ConfirmLine(trains)) is None
    for number in range(2):
        ground.report(number, 1400, reach_m=0, limit_m=1402)
    changes = [each for each in ground.journal.events if each.kind == "route_changed"]
    assert changes == [("route_changed", 0, "by 'west', 'loop', 'east'")]
