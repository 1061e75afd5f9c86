"""The energy that each train draws and gives back, and that each substation supplies."""

import numpy as np

from hil._recording import Block
from hil._scenario import Scenario

_SECONDS_PER_HOUR = 3600


class Meters:
    """A substation cannot take power back, so whenever its trains' sum is negative it counts 0."""

    def __init__(self, scenario: Scenario) -> None:
        tables = [train.table for train in scenario.trains]
        self._scenario = scenario
        self._efficiency = np.array([table.efficiency for table in tables])
        self._recovery = self._efficiency * [table.regenerates for table in tables]
        self.drawn_kwh = np.zeros(len(tables))
        self.regenerated_kwh = np.zeros(len(tables))
        self.substations_kwh = dict.fromkeys((each.name for each in scenario.substations), 0.0)

    def watch(self, block: Block) -> None:
        """Take the next block of the trace."""
        scenario, trains = self._scenario, block["train"][0]
        wheel_kwh = block["wheel_kw"].astype(float) * (scenario.cycle_ms / 1000 / _SECONDS_PER_HOUR)
        drawn_kwh = np.maximum(wheel_kwh, 0) / self._efficiency[trains]
        regenerated_kwh = np.maximum(-wheel_kwh, 0) * self._recovery[trains]
        self.drawn_kwh[trains] += drawn_kwh.sum(axis=0)
        self.regenerated_kwh[trains] += regenerated_kwh.sum(axis=0)
        place_mm = block["direction"] * (1000 * block["front_m"] - block["zero_mm"])
        for name, low_mm, high_mm, tracks in scenario.substations:
            is_fed = (low_mm <= place_mm) & (place_mm < high_mm)
            if tracks:
                is_fed &= np.isin(
                    block["track"], [scenario.layout.network.numbers[t] for t in tracks]
                )
            sums_kwh = (drawn_kwh - regenerated_kwh).sum(axis=1, where=is_fed)
            self.substations_kwh[name] += float(np.maximum(sums_kwh, 0).sum())
