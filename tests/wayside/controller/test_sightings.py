"""An operator's word on where a train stands, on its way through the wayside."""

import pytest

from hal.radio import Sighting
from hal.radio._sighting import decode_sighting
from tests.ground import Ground, M, entry
from wayside._orders import OnSight


def sightings(ground):
    ground.cycle(ground.packet(0, 500))
    payloads = (ground.links[0].open(ground.clock.time_ms, data).payload for _, data in ground.sent)
    return list(filter(None, map(decode_sighting, payloads)))


def test_it_goes_with_each_answer_for_two_timeouts_and_says_its_age():
    ground = Ground(entry(0, 500))
    ground.report(0, 500)
    assert ground.order(OnSight(0, 501 * M)) is None
    told = []
    for _ in range(3):
        ground.wait(3000)
        told += sightings(ground)
    assert told == [Sighting(0, age_ms, 500 * M, 502 * M) for age_ms in (3000, 6000)]


@pytest.mark.parametrize(
    ("order", "speed", "wait_ms", "why"),
    [
        (OnSight(1, 500 * M), 0, 0, "not on the track"),
        (OnSight(0, None), 0, 0, "does not say where"),
        (OnSight(0, 100 * M), 0, 0, "outside the track"),
        (OnSight(0, 500 * M), 1000, 0, "moving"),
        (OnSight(0, 500 * M), 0, 5000, "out of touch"),
    ],
)
def test_it_is_refused_unless_the_train_can_be_standing_there(order, speed, wait_ms, why):
    ground = Ground(entry(0, 500))
    ground.report(0, 500, speed=speed)
    ground.wait(wait_ms)
    assert why in ground.order(order)
