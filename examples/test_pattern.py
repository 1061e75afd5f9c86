"""The pattern stops a reckless driver in time. Run it with `pytest examples/test_pattern.py`."""

from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_sim.simulation import SimulatedTrain
from hal.serial import Outputs
from onboard.odometry import Odometry
from onboard.protection import Brake, Pattern
from railway import Line, Train

OUTPUTS = {
    Brake.NONE: Outputs(traction=255),
    Brake.SERVICE: Outputs(service_brake=255),
    Brake.EMERGENCY: Outputs(emergency_brake=True),
}


@settings(deadline=None, derandomize=True, max_examples=25)
@given(kmh=st.integers(40, 100), permille=st.integers(-30, 10), stop_m=st.integers(400, 900))
def test_a_train_keeps_to_its_speed_limit_and_stops_short_of_its_stop_limit(kmh, permille, stop_m):
    path = Line(2000, {0: kmh}, gradients={0: permille}, balise_spacing_m=200).path()
    train = Train()
    plant = SimulatedTrain(train, path, front_mm=200_000)
    odometry = Odometry(train, path, front_min_mm=198_000, front_max_mm=202_000)
    pattern = Pattern(train, path)

    for _ in range(1200):  # two minutes
        check = pattern.check(odometry.update(plant.status), stop_limit_mm=1000 * stop_m)
        plant.step(OUTPUTS[check.brake])
        assert plant.front_mm <= 1000 * stop_m
        assert plant.speed_mm_s * 0.0036 <= kmh + 5
    assert plant.front_mm > 1000 * (stop_m - 50), "standing still is no solution"
