from hal.radio import MAX_PATH_ENTRIES
from tests.ground import PLAIN, M
from tests.tracks import UP, route
from wayside.separation._paths import describe

WAY = route(PLAIN, UP, [0])
#: One for each 5 m of the line.
ZONES = [(at_m * M, (at_m + 4) * M) for at_m in range(0, 10_000, 5)]


def test_a_path_that_is_too_full_for_a_message_is_cut_short_beyond_the_stop_limit():
    ahead = describe(WAY, (), (ZONES, ()), (5000 * M, 5500 * M), 6000 * M)
    assert 5500 * M < ahead.to_mm < (5000 + 5 * MAX_PATH_ENTRIES) * M
    assert list(ahead.fixed_blocks) == [z for z in ZONES if 5000 * M <= z[0] <= ahead.to_mm]


def test_there_is_no_path_if_the_track_that_a_train_holds_is_too_full():
    assert describe(WAY, (), (ZONES, ()), (5000 * M, 8000 * M), 8000 * M) is None
