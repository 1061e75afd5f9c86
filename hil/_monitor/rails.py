"""What physics leaves of a train's data sheet: its true load, and the rail that it is on."""

import math

from hil._scenario import Scenario, Train
from railway._stock import Stock
from railway._track import Route
from railway._units import KMH_PER_MPS


def least_rail_mps2(
    scenario: Scenario, train: Train, way: Route, ends_m: tuple[float, float]
) -> float:
    """The least rate that the rail gives it between two distances, at any speed that it may run."""
    met = {
        rail
        for stretch, rail in scenario.adhesion
        for from_mm, to_mm in way.extents(stretch)
        if from_mm / 1000 <= ends_m[1] and ends_m[0] <= to_mm / 1000
    }
    if not met:
        return math.inf
    top_mps = min(train.stock.max_kmh, max(way.path.limits_kmh.values)) / KMH_PER_MPS
    return min(rail.sliding_mps2(top_mps) for rail in met)


def true_stock(scenario: Scenario, train: Train, rail_mps2: float) -> Stock:
    """Under its load, and on a rail that gives no more than some rate."""
    load = scenario.loads.get(train.number)
    stock = train.stock if load is None else train.stock.loaded(load)
    return stock if rail_mps2 == math.inf else stock.on_rail(rail_mps2)
