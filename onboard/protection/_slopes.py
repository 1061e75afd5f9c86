"""What gravity and the rail leave of a brake, against the place of a train's front."""

from functools import lru_cache

from railway._stock import Stock
from railway._track import Path, Steps
from railway._units import GRAVITY_MPS2, milli

#: Where the mean under a train changes, it is tabled in steps of about this.
_STEP_MPS2 = 0.1

_TABLES_KEPT = 64


def falls_mps2(stock: Stock, path: Path) -> Steps:
    """The most that gravity pulls the whole train forward by."""
    return decels_mps2(stock, path, 0).mapped(lambda mps2: -mps2)


def decels_mps2(stock: Stock, path: Path, brake_mps2: float) -> Steps:
    """The least that the whole train is slowed by. No part brakes harder than its rail allows."""
    train = milli(stock.length_m), stock.rotating_factor
    if brake_mps2 <= min(path.adhesion_mps2.values):
        free = _decels(*train, path.gradients_permille, Steps((0,), (0,)))
        return free.mapped(lambda mps2: mps2 + brake_mps2)
    brakes_mps2 = path.adhesion_mps2.mapped(lambda most_mps2: min(most_mps2, brake_mps2))
    return _decels(*train, path.gradients_permille, brakes_mps2)


@lru_cache(_TABLES_KEPT)
def _decels(length_mm: int, rotating_factor: float, gradients: Steps, brakes_mps2: Steps) -> Steps:
    at_each_place = Steps.of(
        (at_mm, brakes_mps2.at(at_mm) - _fall_mps2(rotating_factor, gradients.at(at_mm)))
        for at_mm in sorted({*gradients.starts_mm, *brakes_mps2.starts_mm[1:]})
    )
    return at_each_place.lowest_mean_under(length_mm, _STEP_MPS2)


def _fall_mps2(rotating_factor: float, permille: float) -> float:
    """Gravity's forward pull. Rotating mass is counted only where it makes matters worse."""
    fall_mps2 = -GRAVITY_MPS2 * permille / 1000
    return max(fall_mps2 / rotating_factor, fall_mps2)
