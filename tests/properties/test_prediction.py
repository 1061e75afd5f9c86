"""No prediction, however wrong, late or missing, breaks a rule or strands a train."""

from itertools import cycle
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from hal.radio import Mark, Prediction, Service
from hil import strategies
from tests.runs import fault, line, scenario, train
from wayside._dispatching import Predictor

PLACES = st.integers(0, 3_000_000) | st.integers(-(2**31), 2**31 - 1)
TIMES = st.integers(0, 600_000) | st.integers(0, 2**32 - 1)
KINDS = st.sampled_from(Service)
MARKS = st.lists(st.builds(Mark, PLACES, TIMES), max_size=6).map(tuple)
PREDICTIONS = st.builds(Prediction, st.just(0), KINDS, KINDS, PLACES, PLACES, PLACES, MARKS)


@settings(max_examples=settings().max_examples // 5)
@given(
    answers=st.lists(st.none() | PREDICTIONS, min_size=1, max_size=4),
    repeats=st.sampled_from([1, 10, 10_000]),
    control=st.sampled_from([{}, {"signalling": "fixed", "block_m": 300}]),
    permille=st.sampled_from([0, 30, -30]),
    delay_s=st.sampled_from([0, 1.5]),
)
def test_whatever_is_predicted_every_rule_holds_and_every_train_arrives(
    tmp_path, answers, repeats, control, permille, delay_s
):
    told = cycle([answer for answer in answers for _ in range(repeats)])
    on = line(3000, gradients=[(1000, permille)], stations=[1500, 2800])
    trains, faults = [train("A", 900), train("B")], [fault("radio_delay", delay_s=delay_s)]
    document = scenario(on, trains, faults, 3500, control=control | {"prediction": True})
    with patch.object(Predictor, "answer", lambda *_: next(told)):
        summary = strategies.check(document | {"must_arrive": True}, tmp_path / "failure.toml")
    assert [len(each.arrivals) for each in summary.trains.values()] == [2, 2]
