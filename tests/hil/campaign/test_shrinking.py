"""Shrinking, against trials that say by rule whether a scenario fails."""

from hil._campaign.shrinking import shrink
from tests.runs import fault, line, scenario, train

OVERRUN = {"kind": "overrun", "time_s": 40.3, "detail": "passed its stop limit"}
FAULTS = [
    *(fault("radio_loss", train="A", at_s=at_s) for at_s in range(9)),
    fault("wheel_wear", train="B", diameter_mm=610),
    fault("wayside_restart", at_s=20, lose_store=True),
    fault("serial_cut", train="B"),
]
DRAWN = scenario(
    line(gradients=[(0, 5), (900, -9)], stations=[2000, 3000]),
    [train("A"), train("B", 900, wheel_mm=600, teeth=32, length_m=50), train("C", 1500)],
    FAULTS,
    9000,
    must_arrive=True,
    order=[{"kind": "confirm_line", "at_s": 30}],
    radio={"slots": 3, "period_s": 2},
)


def kinds(document):
    return [each["kind"] for each in document.get("fault", ())]


def test_all_is_taken_out_that_the_failure_does_not_need():
    def trial(document):
        has_teeth = any("teeth" in each for each in document["train"])
        return OVERRUN if has_teeth and "serial_cut" in kinds(document) else None

    assert shrink(DRAWN, OVERRUN, trial)[0] == {
        "duration_s": 42,
        "line": {"length_m": 4000},
        "train": [{"id": "B", "start_m": 900, "teeth": 32}],
        "fault": [fault("serial_cut", train="B")],
    }


def test_it_keeps_what_holds_a_fault_inside_the_envelope():
    def trial(document):
        return OVERRUN if {"wheel_wear", "wayside_restart"} <= {*kinds(document)} else None

    small, _ = shrink(DRAWN, OVERRUN, trial)
    assert small["train"] == [{"id": "B", "start_m": 900, "wheel_mm": 600}]
    assert small["order"] == DRAWN["order"]


def test_another_kind_of_failure_does_not_count():
    def trial(document):
        return OVERRUN if len(document["train"]) == 3 else OVERRUN | {"kind": "position"}

    assert len(shrink(DRAWN, OVERRUN, trial)[0]["train"]) == 3
