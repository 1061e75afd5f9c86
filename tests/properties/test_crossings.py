"""Whatever a train does, and however it is detected, the warning lasts its minimum."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil import strategies
from tests.runs import fault, line, scenario

DETECTIONS = st.sampled_from([{}, {"hold_speed": True}, {"detection": "fixed"}]) | st.builds(
    lambda loops_m: {"detection": "loops", "loops_m": loops_m},
    st.lists(st.integers(10, 2000), min_size=1, max_size=5),
)
TIMES = {"at_s": st.integers(0, 300), "for_s": st.integers(1, 100)}
KINDS = st.sampled_from(["crossing_unconfirmed", "crossing_obstructed", "wayside_serial_cut"])


@settings(max_examples=settings().max_examples // 4)
@given(st.data())
@pytest.mark.long
def test_no_train_gets_less_than_the_minimum_warning(tmp_path, data):
    kmh, permille = data.draw(st.sampled_from([(100, 0), (160, 0), (60, -30), (100, 20)]))
    on = line(3500, [(0, kmh)], [(0, permille)], [data.draw(st.sampled_from([2450, 1600])), 3400])
    each = data.draw(strategies.trains(on)) | {
        "driver": data.draw(st.sampled_from(["reckless", "ato"]))
    }
    each["accel_mps2"] = max(each["accel_mps2"], data.draw(st.floats(0.05, 3)))
    faults = data.draw(strategies.fault_schedules(on, [each]))
    faults += data.draw(st.lists(st.builds(fault, KINDS, **TIMES), max_size=2))
    slow = {
        "kind": "speed_limit",
        "from_m": 0,
        "to_m": 2600,
        "kmh": data.draw(st.integers(10, 100)),
    }
    orders = [slow | {"for_s": data.draw(st.integers(1, 400))}]
    orders += [{"kind": "confirm_line", "at_s": 850}] * any(f.get("lose_store") for f in faults)
    crossing = {"at_m": 2500, "warning_s": data.draw(st.sampled_from([40, 15, 70]))}
    document = scenario(
        on, [each], faults, 1600, order=orders, crossing=[crossing | data.draw(DETECTIONS)]
    )
    (passed,) = strategies.check(document, tmp_path / "failure.toml").crossings
    assert passed.warning_s >= crossing["warning_s"]
