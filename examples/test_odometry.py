"""The odometry's interval holds the true front. Run it with `pytest examples/test_odometry.py`."""

from hypothesis import given, settings
from hypothesis import strategies as st

from firmware_sim.simulation import SimulatedTrain
from hal.serial import Outputs
from onboard.odometry import Odometry
from railway import Line, Train

DEMANDS = st.sampled_from([Outputs(traction=255), Outputs(), Outputs(service_brake=120)])
#: For 6 s, a demand. In the first 3 s of those, the wheels slide or slip by up to a half.
PHASES = st.lists(st.tuples(DEMANDS, st.floats(0.5, 1.5)), min_size=1, max_size=12)


@settings(deadline=None, derandomize=True)
@given(permille=st.integers(-30, 0), teeth=st.integers(32, 200), phases=PHASES)
def test_the_interval_holds_the_true_front(permille, teeth, phases):
    path = Line(5000, {0: 100}, gradients={0: permille}).path()
    train = Train(teeth=teeth)
    plant = SimulatedTrain(train, path, front_mm=200_000)
    odometry = Odometry(train, path, front_min_mm=198_000, front_max_mm=202_000)
    odometry.update(plant.status)

    for outputs, wheel_speed in phases:
        for cycle in range(60):
            status = plant.step(outputs, wheel_speed=wheel_speed if cycle < 30 else 1.0)
            estimate = odometry.update(status)
            assert estimate.front_min_mm <= plant.front_mm <= estimate.front_max_mm
