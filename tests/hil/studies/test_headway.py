import json

import pytest

from tests.runs import railrig


def study(*arguments):
    result = railrig("study", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("decel", "speed", "length", "gap_m", "points_gap_m", "window_s"),
    [
        (0.7, 20, 20, 420, 336, 3.2),
        (0.7, 20, 4, 420, 336, 4.0),
        (0.7, 23, 6, 549, 428, 5.0),
        (0.8, 20, 4, 420, 300, 5.8),
        (0.8, 23, 6, 549, 381, 7.1),
    ],
)
def test_the_published_switching_windows(decel, speed, length, gap_m, points_gap_m, window_s):
    found = study(
        *("switching", "--margin-m", 20, "--decel-mps2", 0.5, "--points-margin-m", 50),
        *("--points-decel-mps2", decel, "--speed-mps", speed, "--points-length-m", length),
    )
    assert (round(found["gap_m"]), round(found["points_gap_m"])) == (gap_m, points_gap_m)
    assert round(found["window_s"], 1) == window_s


@pytest.mark.long
def test_measured_headways_lie_above_the_closed_forms_and_in_their_order():
    found = study("headway")
    measured = {case: each["measured_s"] for case, each in found.items()}
    assert found["moving_block"]["closed_form_s"] == round((549 + 120) / 23, 1)
    assert all(0 < each["measured_s"] - each["closed_form_s"] < 8 for each in found.values())
    assert measured["moving_block"] == measured["points_two_sets"]
    assert measured["points_two_sets"] + 3 < measured["points_one_set"] < measured["fixed_block"]
