"""Which stop limit is a train's by right, as the bench reads it off the air."""

import pytest

from hal._keys import fresh_values
from hal._ports import VirtualClock
from hal.radio import GroundLink, PositionReport, StopLimit, TrainLink
from hil._recording import GROUND_ROW
from hil._rigs import Evidence
from hil._rigs.ground_columns import GroundColumns
from hil._rigs.radio_tap import RadioTap
from hil._rigs.start_configs import first_cab, key_of
from hil._scenario import load_scenario
from tests.runs import scenario, toml


class Link:
    def __init__(self, loaded):
        key, self.view = key_of(loaded, loaded.trains[0]), GroundColumns()
        self.view.arrange([0])
        self.evidence = Evidence()
        self.tap = RadioTap(loaded, VirtualClock(), self.view, self.evidence, lambda *_: None)
        self.tap.join(first_cab(loaded, loaded.trains[0]))
        self.train = TrainLink(0, key, 4000, fresh_values(b"train"))
        self.ground = GroundLink({0: key}, 4000, fresh_values(b"ground"))
        self.tap.from_train(0, hello := self.train.hello(0))
        self.tap.from_ground(welcome := self.ground.open(0, hello).welcome)
        self.train.open(0, welcome)
        self.reports(None)

    def reports(self, limit_mm):
        packet = self.train.seal(0, PositionReport(0, 0, 0, limit_mm=limit_mm).encode())
        self.tap.from_train(0, packet)
        self.ground.open(0, packet)
        return GROUND_ROW.unpack(self.view.rows)[0]

    def sends(self, limit_mm, trip=0, **keys):
        self.tap.from_ground(self.ground.seal(0, 0, StopLimit(trip, 0, limit_mm, **keys).encode()))
        return GROUND_ROW.unpack(self.view.rows)[0]


@pytest.fixture
def link(write):
    return Link(load_scenario(write(toml(scenario()))))


def test_a_limit_that_is_taken_back_counts_until_the_train_has_let_go(link):
    assert [link.sends(900), link.sends(500), link.reports(900)] == [900, 900, 900]
    assert link.reports(500) == 500


def test_track_that_was_given_back_on_request_is_free_as_soon_as_the_wayside_says_so(link):
    link.sends(900)
    assert [link.sends(900, give_back_mm=500), link.reports(500)] == [900, 900]
    assert [link.sends(900, give_back_mm=500), link.sends(500)] == [900, 500]


def test_no_report_no_declaration_and_no_limit_of_another_trip_extends_it(link):
    link.sends(500)
    link.tap.take_declared(0, 900)
    assert [link.reports(900), link.sends(900, trip=1)] == [500, 500]


def test_in_real_time_a_report_may_be_of_the_end_of_the_cycle_in_which_it_comes(link):
    link.tap.clock_lag_ms = 100
    link.reports(None)
    assert [report.time_ms for report in link.evidence.reports] == [0, 100]
