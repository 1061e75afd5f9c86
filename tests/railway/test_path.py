import pytest
from hypothesis import given
from hypothesis import strategies as st

from railway._path import Path
from railway._track import Leg, Position
from tests.tracks import DOWN, UP, fork

BRANCH = Path(fork(), [Leg(0, UP), Leg(2, DOWN)])


def test_a_segment_run_downward_counts_from_its_far_end():
    assert BRANCH.length_mm == 4_000_000
    assert BRANCH.distance(Position(2, 2_900_000)) == 1_100_000
    assert BRANCH.distance(Position(1, 0)) is None


def test_limits_gradients_and_balises_follow_the_direction_of_travel():
    assert list(BRANCH.limits_kmh) == [(0, 80), (1_000_000, 40), (1_500_000, 120)]
    assert list(BRANCH.gradients_permille) == [(0, 0), (1_000_000, -10), (2_000_000, 0)]
    assert BRANCH.balises == ((1, 400_000), (3, 1_100_000), (2, 3_900_000))


@given(st.integers(-50_000, 4_050_000))
def test_a_distance_survives_being_a_position_even_beyond_the_ends(distance_mm):
    assert BRANCH.distance(BRANCH.position(distance_mm)) == distance_mm


def test_stretches_split_at_the_points():
    assert BRANCH.stretches(900_000, 1_200_000) == [
        (0, 900_000, 1_000_000),
        (2, 2_800_000, 3_000_000),
    ]


def test_points_lead_from_toe_to_either_branch_and_never_across():
    track = fork()
    assert track.onward(Leg(0, UP)) == [Leg(1, UP), Leg(2, DOWN)]
    assert track.onward(Leg(1, DOWN)) == [Leg(0, DOWN)]
    with pytest.raises(ValueError, match="does not follow"):
        Path(track, [Leg(1, DOWN), Leg(2, DOWN)])
