"""Orders that the bench's own control room never gives: a wayside must refuse them."""

from railway._timetable import Call, Trip
from tests.ground import VEHICLE, Ground, M, entry
from tests.tracks import DOWN, UP, layout
from wayside._control_room.orders import Admit, ChangeEnds, Remove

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
