"""Orders and restarts that no scenario brings about."""

from dataclasses import replace

from hal.radio import PositionReport
from hal.radio._sighting import decode_sighting
from railway._timetable import Call, Trip
from railway._track import Lie, Side, Stretch
from tests.graphs import edge, network
from tests.ground import VEHICLE, Ground, M, entry
from tests.tracks import DOWN, LOOP, UP, graph, layout, plain_layout
from wayside._orders import Admit, ChangeEnds, OnSight, Remove, StopArea, StopTrain

BLOCKS = layout('zone = [{ from_m = 0, to_m = 10000, signalling = "fixed", block_m = 1000 }]')


def test_a_train_is_not_removed_while_it_may_yet_be_heard_after_a_restart():
    ground = Ground(entry(0, 200))
    ground.report(0, 200, speed=10_000)
    ground.restart()
    assert ground.order(Remove(0)) == "it has not been heard since the wayside started"


def test_a_train_does_not_change_ends_at_a_place_outside_what_it_holds():
    trips = (Trip(UP, (Call("S", 2000 * M),)), Trip(DOWN))
    ground = Ground(Admit(0, VEHICLE, ("main",), 198 * M, 202 * M, trips))
    ground.report(0, 200, reach_m=100)
    refusal = ground.order(ChangeEnds(0, 1, 5998 * M, 6002 * M))
    assert refusal == "no route leads from there to its stops"


def test_no_train_is_put_on_a_circuit_that_shows_something_unknown():
    ground = Ground(layout=BLOCKS)
    ground.inputs &= ~ground.wiring.circuit(3)
    ground.wait(100)
    assert ground.order(entry(0, 3500)) == "a track circuit there is not clear"
    assert ground.order(entry(0, 5500)) is None


def test_a_sighting_is_passed_on_for_the_trip_that_the_train_is_on():
    ground = Ground(replace(entry(0, 200), trip=1))
    ground.packet(0, 200)  # opens the session
    link, now_ms = ground.links[0], ground.clock.time_ms
    report = PositionReport(1, 198 * M, 202 * M, 0, 0, 0, None).encode()
    ground.cycle(link.seal(now_ms, report))
    assert ground.order(OnSight(0, 200 * M)) is None
    (_, first), *_ = ground.cycle(link.seal(now_ms, report))
    assert decode_sighting(link.open(now_ms, first).payload).trip == 1


def test_the_trains_of_another_track_do_not_come_back_once_the_line_is_confirmed():
    moved = Ground(store=Ground(entry(0, 200)).store, layout=plain_layout(9000))
    moved.restart()
    assert moved.order(entry(1, 200)) is None


def test_a_change_of_route_that_waits_lets_no_stop_limit_pass_its_gate():
    """The loop is set for a train that comes the other way, and the points are not yet proven."""
    ground = Ground(entry(0, 3000), entry(1, 4000, direction=DOWN, via=["loop"]), layout=LOOP)
    ground.show(0, None)
    ground.report(1, 4000)
    ground.report(0, 3000)
    assert ground.order(StopArea("works", Stretch("main", 4400 * M, 4500 * M))) is None
    ground.show(0, Lie.NORMAL)
    ground.wait(1000)
    assert ground.limit_m(0, 3000) <= 4000


def test_a_train_can_be_removed_before_it_is_told_of_an_order():
    ground = Ground(entry(0, 200), entry(1, 1000))
    ground.wait(5000)
    ground.report(0, 200)
    assert [ground.order(each) for each in (StopTrain("alarm", 0), Remove(1))] == [None, None]
    ground.cycle()
    assert ground.told(0).halt_mm is not None


def test_a_train_that_is_refused_for_a_deadlock_leaves_no_claim_behind():
    ground = Ground(entry(0, 200, via=["main"]), layout=LOOP)
    ground.report(0, 200, reach_m=100)
    assert ground.order(entry(1, 200, direction=DOWN, via=["main"])) is not None
    assert ground.limit_m(0, 200) == 10_000


def test_after_changing_ends_a_train_can_call_within_its_own_length():
    """Its new front is at 1,900 m of the edge, and the platform ends 60 m further down."""
    near = Call("Near", 0, places=(Side(Stretch("line", 1840 * M, 1990 * M), 0),))
    trips = (Trip(UP, (Call("S", 3000 * M),)), Trip(DOWN, (near,)))
    order = Admit(0, VEHICLE, ("line",), 1198 * M, 1202 * M, trips, from_mm=1000 * M)
    ground = Ground(order, layout=graph(network([edge("line", "W", "E", 4000)])))
    ground.report(0, 1200)
    ground.report(0, 3000)
    assert ground.order(ChangeEnds(0, 1, 2998 * M, 3002 * M)) is None
