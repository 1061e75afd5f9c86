"""Counts what each train did: its stops, emergency brakes and handovers."""

import numpy as np

from firmware_sim._plant import Brake
from hal._ports import NO_STATION
from hil._recording import ROW, Block
from hil._rigs import Evidence
from hil._scenario import AT_A_STATION_M, Scenario
from hil._summary import TrainSummary
from onboard._controller import Mode
from railway._track import Route


class TrainCounts:
    """It must be shown every block of the trace."""

    def __init__(self, scenario: Scenario, evidence: Evidence) -> None:
        self._evidence = evidence
        self._scenario = scenario
        self.trains = [TrainSummary() for _ in scenario.trains]
        #: Each train's latest row. A board starts with its emergency brake applied.
        self.last = np.zeros(len(scenario.trains), ROW)
        self.last["brake"] = Brake.EMERGENCY
        self._stations = np.full(len(scenario.trains), NO_STATION)
        self._mode_cycles = np.zeros((len(scenario.trains), len(Mode)), np.int64)
        self._moving_cycles = np.zeros(len(scenario.trains), np.int64)

    def watch(self, block: Block, ways: dict[int, Route]) -> None:
        """Take the next block of the trace."""
        for column, number in enumerate(block["train"][0].tolist()):
            rows = block[:, column]
            train = self.trains[number]
            is_same_trip = (
                train.entered_s is not None and rows["trip"][0] == self.last["trip"][number]
            )
            from_m = self.last["front_m"][number] if is_same_trip else rows["front_m"][0]
            train.distance_m += float(rows["front_m"][-1] - from_m)
            if train.entered_s is None:
                train.entered_s = int(rows["time_ms"][0]) / 1000
            if rows["trip"][0] != self.last["trip"][number]:
                self.last["brake"][number] = Brake.EMERGENCY
            emergency = np.append(self.last["brake"][number], rows["brake"]) == Brake.EMERGENCY
            train.emergency_brakes += int(np.count_nonzero(emergency[1:] & ~emergency[:-1]))
            self._mode_cycles[number] += np.bincount(rows["mode"], minlength=len(Mode))
            self._moving_cycles[number] += np.count_nonzero(rows["speed_mps"])
            self._count_handovers(number, rows)
            self._count_stops(number, rows, ways[number])
            self.last[number] = rows[-1]

    def complete(self) -> None:
        """Put the sums of time into `trains`."""
        cycle_ms = self._scenario.cycle_ms
        for train, modes, moving in zip(
            self.trains, self._mode_cycles, self._moving_cycles, strict=True
        ):
            train.distance_m = round(train.distance_m, 3)
            train.moving_s = int(moving) * cycle_ms / 1000
            train.modes_s = {
                mode.name.lower(): int(modes[mode]) * cycle_ms / 1000
                for mode in Mode
                if modes[mode]
            }

    def _count_stops(self, number: int, rows: Block, way: Route) -> None:
        moving = np.append(self.last["speed_mps"][number], rows["speed_mps"]) > 0
        for front_m in rows["front_m"][moving[:-1] & ~moving[1:]]:
            stops = self._evidence.trip_on(number, way).stops
            is_between = all(abs(front_m - call.at_mm / 1000) > AT_A_STATION_M for call in stops)
            self.trains[number].stops_between_stations += is_between

    def _count_handovers(self, number: int, rows: Block) -> None:
        stations = np.append(self._stations[number], rows["base_station"])
        stations = stations[stations != NO_STATION]
        if stations.size:
            self.trains[number].handovers += int(np.count_nonzero(np.diff(stations)))
            self._stations[number] = stations[-1]
