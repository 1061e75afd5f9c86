"""Dispatching is not vital: whatever it asks of the panel, no safety rule breaks."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil import strategies
from hil._campaign.scenarios import numbered_scenario
from railway._timetable import placed
from railway._track import Route
from tests.runs import run
from wayside._dispatching import Dispatcher
from wayside._dispatching.route_setting import RouteSetter
from wayside.interlocking._plan import Plan

DURATION_S = 900


class Rogue:
    """It looks at no timetable and no other train, and counts how its requests were answered."""

    def __init__(self, seed):
        self.rng, self.answers = Random(seed), Counter()

    def work(self, dispatcher):
        rng, panel = self.rng, dispatcher.setter._panel
        if not dispatcher.services or rng.random() > 0.02:
            return
        service = rng.choice([*dispatcher.services.values()])
        near_mm = service.train.front_mm + rng.randrange(-500_000, 3_000_000)
        match rng.randrange(5):
            case 0:
                self.answers["set", panel.set_route(service.number, near_mm)] += 1
            case 1:
                panel.ask_back(service.number, rng.choice((near_mm, near_mm, None)))
            case 2:
                plan = service.route.plan
                self.answers["cancel", panel.change_route(service.number, plan, near_mm)] += 1
            case _:
                route = self.wander(rng.choice([service] * 3 + [*dispatcher.services.values()]))
                plan = Plan(route, placed(service.route.plan.trip, route), dispatcher._config)
                gate_mm = rng.choice((near_mm, plan.to_mm))
                self.answers["change", panel.change_route(service.number, plan, gate_mm)] += 1

    def wander(self, service):
        """A route that leaves a train's own anywhere, even behind it, and may end anywhere."""
        route = service.route.plan.route
        legs = [*route.legs[: self.rng.randint(1, len(route.legs))]]
        for _ in range(self.rng.randrange(12)):
            if links := route.network.onward(legs[-1]):
                legs.append(self.rng.choice(links).leg)
        return Route(route.network, legs, route.from_mm)


def run_with(rogue, document):
    def grab(setter, service, wanted_mm, _):
        setter._panel.set_route(service.number, wanted_mm)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dispatcher, "work", lambda dispatcher, _: rogue.work(dispatcher))
        patch.setattr(RouteSetter, "set_routes", grab)
        patch.setattr(RouteSetter, "is_safe", lambda *_: True)
        summary = run(document | {"duration_s": DURATION_S, "must_arrive": False}).summary
    assert [each for each in summary.violations if each.kind != "stuck"] == []
    return summary


@settings(max_examples=settings().max_examples // 10)
@given(strategies.graphs() | strategies.networks(), st.integers(0, 999))
@pytest.mark.long
def test_no_plan_however_bad_breaks_a_safety_rule(document, seed):
    run_with(Rogue(seed), document)


def test_the_bad_plans_are_both_carried_out_and_refused_while_trains_run():
    rogue = Rogue(1)
    summaries = [run_with(rogue, numbered_scenario(1, number)) for number in (45, 3)]
    assert len(rogue.answers) == 6
    assert sum(t.moving_s for summary in summaries for t in summary.trains.values()) > DURATION_S
    assert any(summary.violations for summary in summaries)
