"""One level crossing's lines. The bench's crossing never stops warning by itself, as this does."""

from railway._track import Wiring
from tests.tracks import layout
from wayside._crossings.road import Road

CROSSED = layout("crossing = [{ at_m = 5000 }]")


def test_a_warning_that_breaks_off_counts_only_from_when_it_is_back():
    (lines,) = Wiring(CROSSED).crossings
    road = Road(0, CROSSED.crossings[0], lines)
    for now_ms, inputs in [(1000, lines.is_warning), (2000, 0), (30_000, lines.is_warning)]:
        road.read(now_ms, inputs)
    assert road.confirmed_ms == 30_000
