import pytest

from railway._timetable import Call, Trip, find_route
from railway._track import Lie, Profile, Route, Station, Steps, Stretch, along_a_line
from tests import tracks
from tests.tracks import DOWN, LOOP, UP, layout

M = 1000
DOUBLE = layout("""
track = [
  { id = "up", direction = "up" },
  { id = "down", direction = "down" },
  { id = "x", from_m = 2000, to_m = 2200 },
  { id = "y", from_m = 6000, to_m = 6200 },
]
points = [
  { id = "1", at_m = 2000, track = "up", branch = "x" },
  { id = "2", at_m = 2200, track = "down", branch = "x" },
  { id = "3", at_m = 6000, track = "down", branch = "y" },
  { id = "4", at_m = 6200, track = "up", branch = "y" },
]
""")


def route(on, direction, track, calls=(), via=(), blocked=()):
    start = Route.under(on.network, direction, [track], (100 * M, 200 * M))
    return find_route(start, Trip(direction, calls, via), 50 * M, blocked)


def test_limits_gradients_and_balises_follow_the_direction_of_travel():
    limits, gradients = Steps.of([(0, 120), (2500 * M, 40)]), Steps.of([(0, 0), (2000 * M, 10)])
    line = Profile(3000 * M, limits, gradients, (Station("S", 900 * M, 100 * M),))
    path = along_a_line(line, 1200 * M).path(-1)
    assert list(path.limits_kmh) == [(0, 40), (500 * M, 120)]
    assert list(path.gradients_permille) == [(0, -10), (1000 * M, 0)]
    assert [balise.at_mm / M for balise in path.balises] == [600, 1800, 2000, 2140, 2188]


def test_a_route_downward_counts_from_the_far_end_and_splits_at_the_points():
    way = route(LOOP, DOWN, "main", via=("loop",))
    assert way.passages == [(1, Lie.REVERSE, True, 5000 * M), (0, Lie.REVERSE, False, 6000 * M)]
    assert way.stretches(4900 * M, 5200 * M) == [
        ("main", 5000 * M, 5100 * M),
        ("loop", 4800 * M, 5000 * M),
    ]
    assert way.extents(Stretch("main", 3000 * M, 7000 * M)) == [
        (3000 * M, 5000 * M),
        (6000 * M, 7000 * M),
    ]


def test_points_lead_from_the_toe_to_either_track_and_never_across():
    with pytest.raises(ValueError, match="does not follow"):
        tracks.route(LOOP, UP, [1, 3])


def test_a_train_keeps_to_its_own_track_unless_that_is_blocked():
    assert set(route(DOUBLE, UP, "up").tracks) == {"up"}
    blocked = [Stretch("up", 3000 * M, 3100 * M)]
    assert route(DOUBLE, UP, "up", blocked=blocked).tracks == ["up", "x", "down", "y", "up"]


def test_a_train_on_the_wrong_track_goes_back_at_the_first_chance():
    assert route(DOUBLE, DOWN, "up").tracks == ["up", "y", "down"]


def test_a_stop_needs_a_platform_even_if_the_track_there_is_blocked():
    stop = (Call("S", 4500 * M, platforms=("loop",)),)
    blocked = [Stretch("loop", 4200 * M, 4300 * M)]
    assert route(LOOP, UP, "main", stop, blocked=blocked).tracks == ["main", "loop"]
    assert route(DOUBLE, UP, "down", (Call("S", 4500 * M, platforms=("up",)),)) is None


def test_a_stop_close_to_the_points_takes_the_route_over_them():
    assert len(route(LOOP, UP, "main", (Call("S", 4890 * M),)).legs) == 2
    assert len(route(LOOP, UP, "main", (Call("S", 4910 * M),)).legs) == 3
