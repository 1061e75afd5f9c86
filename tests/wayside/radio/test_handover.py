from tests.graphs import edge, network, points
from tests.ground import Ground, M, entry
from tests.tracks import graph
from wayside._controller import BaseStation
from wayside._orders import Remove


def senders(ground):
    return [station for station, _ in ground.sent]


def test_the_next_station_is_reserved_when_the_limit_enters_its_cell():
    ground = Ground(entry(0, 200))
    assert ground.report(0, 200, station=1, reach_m=700).next_station == 0
    assert ground.slots[0] == {1}
    told = ground.report(0, 400, station=1, reach_m=700)
    assert (told.station, told.next_station, told.handover_mm) == (1, 2, 1000 * M)
    assert (ground.slots[0], senders(ground)) == ({1, 2}, [1])


def test_it_sends_before_the_boundary_and_the_old_slot_goes_only_once_the_train_is_heard_on_it():
    ground = Ground(entry(0, 800))
    ground.report(0, 800, station=1, reach_m=700, speed=20_000)
    assert senders(ground) == [1, 2]
    assert ground.report(0, 1100, station=1, reach_m=700).station == 2
    assert (ground.slots[0], senders(ground)) == ({1, 2}, [2, 1])
    ground.report(0, 1120, station=2, reach_m=700)
    assert (ground.slots[0], senders(ground)) == ({2}, [2])


def test_a_train_that_has_changed_a_little_early_is_not_sent_back():
    ground = Ground(entry(0, 800))
    ground.report(0, 800, station=1, reach_m=700)
    assert ground.report(0, 995, station=2, reach_m=700).station == 2
    assert ground.slots[0] == {2}


def test_a_limit_stops_at_a_full_cell_and_goes_on_when_a_slot_is_free():
    ground = Ground(entry(0, 200), entry(1, 2900), slots=1)
    assert ground.limit_m(0, 200) == 1000
    assert ground.order(entry(2, 2000)) == "no base station has a slot for it"
    ground.report(1, 2900, reach_m=0)
    ground.order(Remove(1))
    assert ground.limit_m(0, 200) == 10_000


def test_neighbours_share_out_the_cell_of_a_failed_station():
    ground = Ground(entry(0, 1500))
    ground.report(0, 1500, station=2, reach_m=1000)
    ground.failed = frozenset({2})
    told = ground.report(0, 1500, reach_m=1000)
    assert (told.station, told.next_station, told.handover_mm) == (1, 3, 2000 * M)
    assert ground.journal.events == [("base_station_down", None, "base station 2")]


def test_no_limit_reaches_into_a_gap_between_working_stations():
    ground = Ground(entry(0, 200))
    ground.failed = frozenset({2, 3})
    assert ground.limit_m(0, 200) == 2050
    ground.failed = frozenset()
    assert ground.limit_m(0, 200) == 10_000


def test_after_a_failure_the_foremost_train_gets_the_one_free_slot():
    ground = Ground(entry(0, 2300), entry(1, 2700), entry(2, 4500), slots=2)
    ground.failed = frozenset({2})
    assert ground.report(0, 2300, reach_m=0) is None
    assert ground.report(1, 2700, reach_m=0).station == 3


def test_a_train_never_waits_for_a_slot_that_one_behind_it_holds():
    ground = Ground(entry(0, 900), entry(1, 2700), slots=1)
    ground.failed = frozenset({2})
    assert ground.report(1, 2700, reach_m=0).station == 3
    ground.failed = frozenset({2, 3})
    ground.report(0, 900, reach_m=0)
    ground.failed = frozenset({1, 3})
    assert ground.report(1, 2700, reach_m=0).station == 2
    ground.failed = frozenset({1})
    ground.report(1, 2700, station=2, reach_m=1000)
    ground.report(1, 3500, station=3, reach_m=0)
    assert ground.report(0, 900, reach_m=0).station == 2
    ground.failed = frozenset({1, 3, 4})
    assert ground.report(1, 3500, reach_m=0).station == 2
    assert ground.slots[0] == set()


FORK = graph(
    network(
        [
            edge("trunk", "W", "A", 4000),
            edge("left", "A", "L", 9000),
            edge("right", "A", "R", 9000),
        ],
        [points("A", "trunk", "left", "right")],
    )
)
#: At 0, 2 and 4 km of the trunk.
ON_THE_TRUNK = tuple(
    BaseStation(n + 1, 2000 * n * M, (2000 * n - 2050) * M, (2000 * n + 2050) * M, "trunk")
    for n in range(3)
)


def test_in_a_graph_each_station_on_an_edge_has_its_cell():
    ground = Ground(entry(0, 1200, "trunk", from_m=1000), layout=FORK, stations=ON_THE_TRUNK)
    assert ground.limit_m(0, 1200, reach_m=3498) == 4700
    assert ground.slots[0] == {1, 2, 3}


def test_in_a_graph_a_train_takes_a_slot_from_one_behind_it_that_counts_from_elsewhere():
    """They are at 500 m and 3,500 m of the trunk, and will take different branches."""
    behind = entry(0, 8500, "trunk", via=["left"], from_m=8000)
    ahead = entry(1, 4500, "trunk", via=["right"], from_m=1000)
    ground = Ground(behind, ahead, layout=FORK, slots=1, stations=ON_THE_TRUNK)
    ground.failed = frozenset({1})
    assert ground.report(0, 8500, reach_m=0).station == 2
    ground.failed = frozenset({1, 3})
    assert ground.report(1, 4500, reach_m=0).station == 2
