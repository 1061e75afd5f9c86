"""A vehicle on straight slopes. Each value may be an array, to try many designs at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from railway._gravity.line import AIR_KG_M3, LIFT_MPS, LIFT_MPS2, Car
from railway._units import GRAVITY_MPS2

Floats = NDArray[np.float64]

_STALLED_MPS = 1e-3


class Step(NamedTuple):
    """The speed at the end of a short run, and the time that it took."""

    speed_mps: Floats
    time_s: Floats


def step(
    car: Car,
    speed_mps: ArrayLike,
    run_m: ArrayLike,
    radians: ArrayLike,
    is_driven: ArrayLike,
    most_mps: ArrayLike = np.inf,
) -> Step:
    """Over `run_m` of ground that rises at an angle. A brake holds the speed to `most_mps`."""
    before_mps, track_m = np.asarray(speed_mps, float), np.divide(run_m, np.cos(radians))

    def after_mps(at_mps: Floats, share: float) -> Floats:
        air_mps = at_mps - car.wind_mps
        drag_n = AIR_KG_M3 * car.drag_coefficient * car.area_m2 * air_mps * np.abs(air_mps) / 2
        slope_mps2 = GRAVITY_MPS2 * (np.sin(radians) + car.rolling * np.cos(radians))
        squared = before_mps**2 - 2 * (slope_mps2 + drag_n / car.mass_kg) * track_m * share
        reached_mps: Floats = np.sqrt(np.maximum(squared, 0))
        return reached_mps

    driven_mps = np.minimum(np.sqrt(before_mps**2 + 2 * LIFT_MPS2 * track_m), LIFT_MPS)
    coasted_mps = after_mps(after_mps(before_mps, 0.5), 1)
    reached_mps = np.minimum(np.maximum(coasted_mps, driven_mps * is_driven), most_mps)
    return Step(reached_mps, 2 * track_m / np.maximum(before_mps + reached_mps, _STALLED_MPS))
