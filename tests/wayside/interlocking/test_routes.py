"""Points A are at 4,000 m and B at 5,000 m, with a loop between. The margin to points is 30 m."""

import pytest

from hal.radio import Obstacle
from railway._timetable import Call, Trip
from railway._track import Lie, Stretch
from tests.ground import VEHICLE, Ground, M, entry
from tests.tracks import DOWN, LOOP, UP, layout
from wayside._orders import Admit, ChangeEnds, ConfirmLine, Lift, Remove, Reroute, StopArea

A, B = 0, 1
NORMAL, REVERSE = Lie


def on_the_loop(*entries):
    return Ground(*entries, layout=LOOP)


def events(ground):
    return [(event.kind, event.detail) for event in ground.journal.events if event.kind != "board"]


def thrown(ground, points, lie):
    assert (points, lie) in ground.driven()
    ground.show(points, lie)
    ground.wait(100)


def test_no_stop_limit_passes_points_until_they_show_the_lie_of_its_route():
    ground = on_the_loop(entry(0, 3000, via=["loop"]))
    told = ground.report(0, 3000, reach_m=1500)
    assert (told.limit_mm, told.obstacle) == (3970 * M, Obstacle.POINTS)
    ground.show(A, None)
    assert ground.limit_m(0, 3000, reach_m=1500) == 3970
    thrown(ground, A, REVERSE)
    told = ground.told(0)
    assert (told.limit_mm, told.restrictions) == (4502 * M, ((4000 * M, 5000 * M, 11_111),))
    assert ground.driven() == []


def test_points_that_show_both_lies_are_not_proven():
    ground = on_the_loop(entry(0, 3000))
    ground.inputs |= ground.wiring.points(A, REVERSE)
    assert ground.limit_m(0, 3000) == 3970


def test_points_are_not_believed_just_after_they_were_driven_the_other_way():
    ground = on_the_loop(entry(0, 3000, via=["loop"]))
    ground.report(0, 3000, reach_m=1500)
    assert ground.order(Reroute(0, ("main",))) is None
    assert ground.limit_m(0, 3000, reach_m=1500) == 3970
    ground.wait(1000)
    assert ground.told(0).limit_mm == 4502 * M


def test_points_are_thrown_for_the_next_train_only_once_the_safe_rear_is_off_their_blades():
    ground = on_the_loop(entry(0, 3800), entry(1, 3000, via=["loop"]))
    ground.report(0, 3800, reach_m=800)
    ground.report(1, 3000, reach_m=1500)
    ground.report(0, 4123, reach_m=0)
    assert ground.driven() == []
    ground.report(0, 4124, reach_m=0)
    thrown(ground, A, REVERSE)
    assert ground.told(1).limit_mm == (4020 - 20) * M  # the first still fouls the loop
    ground.report(0, 4154, reach_m=0)
    assert ground.limit_m(1, 3000, reach_m=1500) == 4502


def test_of_two_trains_that_ask_for_a_merge_in_one_cycle_one_waits_clear_of_the_other():
    ground = on_the_loop(entry(0, 4500), entry(1, 4600, "loop"))
    ground.cycle(ground.packet(0, 4500, reach_m=998), ground.packet(1, 4600))
    assert (ground.told(0).limit_mm, ground.told(1).limit_mm) == (5500 * M, 4920 * M)
    assert ground.driven() == []


def test_a_stream_of_trains_does_not_keep_one_at_a_merge_waiting():
    ground = on_the_loop(entry(0, 4800), entry(1, 4600, "loop"), entry(2, 4400))
    for train, front_m in ((0, 4800), (1, 4600), (2, 4400), (0, 5060), (2, 4600)):
        told = ground.report(train, front_m, reach_m=1500)
    assert told.limit_mm == 4920 * M
    ground.report(0, 5300)
    assert ground.driven() == [(B, REVERSE)]


def test_points_that_lose_detection_inside_an_authority_halt_the_train_and_are_not_driven():
    ground = on_the_loop(entry(0, 3000))
    ground.report(0, 3000, reach_m=1500)
    ground.show(A, None)
    ground.wait(100)
    told = ground.told(0)
    assert told
    assert (told.halt_mm, told.limit_mm, ground.driven()) == (4000 * M, 4502 * M, [])
    ground.show(A, NORMAL)
    ground.wait(100)
    assert ground.told(0).halt_mm is None


def test_a_facing_train_is_kept_off_a_single_track():
    ground = Ground(entry(0, 200))
    assert (
        ground.order(entry(1, 200, direction=DOWN)) == "it would stand in the way of another train"
    )


def test_trains_that_face_each_other_are_let_on_only_if_they_can_pass():
    ground = on_the_loop(entry(0, 200, via=["main"]))
    head_on = entry(1, 200, direction=DOWN, via=["main"])
    assert ground.order(head_on) == "it would stand in the way of another train"
    assert ground.order(entry(1, 200, direction=DOWN, via=["loop"])) is None
    assert (ground.limit_m(0, 200), ground.limit_m(1, 200)) == (4920, 4970)
    thrown(ground, B, REVERSE)
    assert ground.limit_m(1, 200) == 5920


def test_a_train_running_down_stops_short_of_the_near_end_of_the_next():
    ground = Ground(entry(0, 200, direction=DOWN), entry(1, 1000, direction=DOWN))
    assert ground.limit_m(0, 200) == 1000 - 2 - 100 - 2 - 20


def test_a_gauntlet_takes_one_track_at_a_time():
    bridge = layout("""
    track = [{ id = "main" }, { id = "other" }]
    gauntlet = [{ tracks = ["main", "other"], from_m = 3000, to_m = 4000 }]
    """)
    ground = Ground(entry(0, 200), entry(1, 200, "other", DOWN), layout=bridge)
    assert (ground.limit_m(0, 200), ground.limit_m(1, 200)) == (10_000, 5980)
    ground.report(0, 4103)
    assert ground.limit_m(1, 200) == 5980
    ground.report(0, 4104)
    assert ground.limit_m(1, 200) == 10_000


def timed(train, front_m, track, due_s):
    trip = Trip(UP, (Call("S", 4800 * M, due_ms=due_s * M, stops=False, track=track),))
    return Admit(train, VEHICLE, ("main",), (front_m - 2) * M, (front_m + 2) * M, (trip,))


@pytest.mark.parametrize(("due_s", "limit_m"), [(50, 4920), (200, 10_000)])
def test_trains_leave_a_station_in_the_order_of_their_times_there(due_s, limit_m):
    ground = on_the_loop(timed(0, 3000, "loop", 100), timed(1, 1000, "main", due_s))
    ground.report(0, 3000, reach_m=1500)
    thrown(ground, A, REVERSE)
    ground.report(0, 4500)
    ground.show(B, REVERSE)
    assert ground.limit_m(0, 4500) == limit_m


def test_no_route_is_set_beyond_a_trains_next_stop():
    assert on_the_loop(entry(0, 3000)).limit_m(0, 3000, next_stop_mm=3500 * M) == 3970


def asked_to_give_back():
    ground = on_the_loop(entry(0, 3000))
    ground.report(0, 3000, reach_m=1500)
    ground.clock.time_ms += 100
    assert ground.order(Reroute(0, ("loop",))) is None
    ground.cycle()
    told = ground.told(0)
    assert (told.give_back_mm, told.limit_mm) == (3970 * M, 4502 * M)
    return ground, told.issued_ms


def test_a_route_stays_locked_until_the_train_confirms_the_shorter_limit():
    ground, issued_ms = asked_to_give_back()
    before_the_request_ms = issued_ms - 100
    told = ground.report(0, 3000, reach_m=0, limit_m=3970, answers_ms=before_the_request_ms)
    assert (told.give_back_mm, events(ground), ground.driven()) == (3970 * M, [], [])
    assert ground.limit_m(0, 3000, reach_m=1500, limit_m=3970, answers_ms=issued_ms) == 3970
    assert ground.driven() == [(A, REVERSE)]
    assert events(ground) == [("route_changed", "by 'main', 'loop'")]


def test_a_route_is_kept_if_the_train_cannot_stop_short_of_the_change():
    ground, issued_ms = asked_to_give_back()
    told = ground.report(0, 3800, limit_m=4502, answers_ms=issued_ms)
    assert (told.give_back_mm, told.limit_mm, ground.driven()) == (None, 10_000 * M, [])
    assert events(ground) == [("route_kept", "it cannot stop short of the points")]


def test_a_route_is_kept_if_the_train_does_not_answer():
    ground, _ = asked_to_give_back()
    assert ground.order(Reroute(0, ("loop",))) == "another change of its route is under way"
    for _ in range(9):
        ground.wait(1000)
        ground.report(0, 3000, limit_m=4502, reach_m=0)
    assert (events(ground), ground.driven()) == ([("route_kept", "it does not answer")], [])


def test_a_change_is_refused_that_has_no_route_or_would_jam():
    ground = on_the_loop(entry(0, 200), entry(1, 200, direction=DOWN, via=["loop"]))
    ground.order(Reroute(0, ("loop",)))
    assert events(ground) == [("route_kept", "that would lead to a deadlock")]
    assert ground.order(Reroute(2, ("loop",))) == "it is not on the track"
    past = on_the_loop(entry(0, 6000))
    assert past.order(Reroute(0, ("loop",))) == "no route to its stops leads that way"


def test_a_train_is_sent_round_blocked_track_and_back_when_it_opens():
    ground = on_the_loop(entry(0, 200))
    ground.order(StopArea("works", Stretch("main", 4400 * M, 4500 * M)))
    ground.restart()
    ground.order(Lift("works"))
    assert [detail for _, detail in events(ground)] == ["by 'main', 'loop'", "by 'main'"]


def test_after_a_restart_points_stay_locked_for_the_train_that_had_them():
    ground = on_the_loop(entry(0, 4500), entry(1, 4600, "loop"))
    ground.report(0, 4500)
    ground.restart()
    assert (ground.limit_m(1, 4600), ground.driven()) == (4920, [])


def test_after_a_lost_store_no_points_move_until_every_train_has_dropped_its_old_limit():
    ground = Ground(layout=LOOP, confirmed=False)
    ground.clock.time_ms += 4000
    assert ground.order(ConfirmLine((entry(0, 4500), entry(1, 4600, "loop")))) is None
    ground.report(0, 4500, reach_m=0, limit_m=7000)
    ground.restart()
    assert (ground.limit_m(1, 4600, limit_m=4602), ground.driven()) == (4602, [])
    assert ground.order(entry(2, 200)) == "the line is not confirmed"
    ground.report(0, 4500, reach_m=0, limit_m=4502)
    assert ground.driven() == [(B, REVERSE)]


def test_a_train_changes_ends_only_at_a_stand_and_with_no_train_behind_it():
    trips = (Trip(UP, (Call("S", 2000 * M),)), Trip(DOWN))
    ground = Ground(Admit(0, VEHICLE, ("main",), 198 * M, 202 * M, trips))
    assert ground.order(entry(1, 110)) is not None
    ground.report(0, 200)
    ground.report(0, 2000, speed=1000)
    assert ground.order(entry(1, 200)) == "it would stand in the way of another train"
    turn = ChangeEnds(0, 1, 1998 * M, 2002 * M)
    assert ground.order(turn) == "it reports that it is moving"
    ground.report(0, 2000)
    assert ground.order(turn) is None
    assert ground.order(ChangeEnds(0, 2, 0, 0)) == "that is not its next trip"
    assert ground.report(0, 2000) is None  # from the old cab
    assert ground.order(entry(1, 5000, direction=DOWN)) is None
    assert ground.limit_m(1, 5000) == 10_000 - 2002 - 2 - 20
    ground.clock.time_ms += 4000
    assert ground.order(Remove(0)) is None


BLOCKED = StopArea("works", Stretch("main", 4400 * M, 4500 * M))


def test_a_train_gives_track_back_to_go_round_a_block():
    ground = on_the_loop(entry(0, 3000))
    ground.report(0, 3000, reach_m=1200)
    ground.order(BLOCKED)
    ground.wait(100)
    told = ground.told(0)
    assert told.give_back_mm == 3970 * M
    ground.report(0, 3000, limit_m=3970, answers_ms=told.issued_ms)
    assert events(ground) == [("route_changed", "by 'main', 'loop'")]


@pytest.mark.parametrize("reviewed_meanwhile", [False, True])
def test_one_that_was_unheard_meanwhile_is_asked_again(reviewed_meanwhile):
    ground = on_the_loop(entry(0, 3000))
    ground.report(0, 3000, reach_m=1200)
    ground.order(BLOCKED)
    ground.wait(100)
    if reviewed_meanwhile:
        ground.show(B, None)
    ground.wait(20_000)
    ground.links.clear()
    assert ground.report(0, 3000, limit_m=4202).give_back_mm == 3970 * M


def test_a_train_within_the_margin_of_the_points_keeps_its_route():
    ground = on_the_loop(entry(0, 3000))
    ground.report(0, 3000)
    ground.report(0, 3980)
    ground.order(Reroute(0, ("loop",)))
    assert events(ground) == [("route_kept", "it cannot stop short of the points")]


def test_a_train_on_a_track_that_is_not_there_is_neither_admitted_nor_confirmed():
    nowhere = entry(0, 6000, "loop")
    assert on_the_loop().order(nowhere) == "no route leads from there to its stops"
    ground = Ground(layout=LOOP, confirmed=False)
    ground.wait(5000)
    assert ground.order(ConfirmLine((nowhere,))) == "no route leads from there to its stops"


def test_an_order_whose_answer_was_lost_can_be_given_again():
    ground = on_the_loop(entry(0, 3000))
    assert ground.order(ChangeEnds(0, 0, 2998 * M, 3002 * M)) == "it is on the track already"
    ground.wait(5000)
    assert [ground.order(Remove(0)) for _ in range(2)] == [None, None]


def test_no_train_is_put_on_a_level_crossing():
    ground = Ground(layout=layout("crossing = [{ at_m = 3000 }]"))
    assert ground.order(entry(0, 3050)) == "it would stand on a level crossing"


def test_no_points_move_under_a_train_that_reports_itself_beyond_its_limit():
    ground = on_the_loop(entry(0, 4500), entry(1, 4500, "loop"))
    assert ground.limit_m(0, 4500, next_stop_mm=4600 * M) == 4920
    assert ground.report(0, 5010) is None
    assert (ground.limit_m(1, 4500), ground.driven()) == (4920, [])
