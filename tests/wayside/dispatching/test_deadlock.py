"""The look-ahead's questions that arise only after a lost store. The loop is from 4 to 5 km."""

import pytest

from railway._timetable import Trip
from railway._track import Route
from tests.ground import Ground, M
from tests.tracks import LOOP, UP
from wayside._dispatching.deadlock import DeadlockCheck, Runner
from wayside._dispatching.services import make_plans


@pytest.mark.parametrize(("front_m", "is_clear"), [(4500, True), (3500, False)])
def test_a_train_is_out_of_the_way_only_on_one_section_that_no_other_needs_the_other_way(
    front_m, is_clear
):
    """The second has its route set only just over the points, so it parks on them."""
    ends_mm = (front_m - 100) * M, front_m * M
    under = Route.under(LOOP.network, UP, ("main",), ends_mm)
    plans = make_plans(under, [Trip(UP)], 100 * M, config := Ground(layout=LOOP).config, ())
    runner = Runner(0, 100 * M, plans, *ends_mm, (4950 if is_clear else 4060) * M)
    outlook = DeadlockCheck([runner], config, lambda _, rear_mm: rear_mm)
    assert outlook.is_out_of_the_way(0) == is_clear
