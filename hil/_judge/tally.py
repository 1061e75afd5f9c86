"""Counts what each train did: its arrivals, emergency brakes and handovers."""

import numpy as np

from firmware_sim.plant._fleet import Brake
from hal._ports import NO_STATION
from hil._record.trace import ROW, Block
from hil._scenario.model import Scenario
from hil._summary import Arrival, TrainSummary
from onboard._modes import Mode

AT_A_STATION_M = 20


class Tally:
    """A train says when it has arrived. Where it stood, and since when, is the truth."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.trains = [TrainSummary() for _ in scenario.trains]
        #: Each train's latest row. A board starts with its emergency brake applied.
        self.last = np.zeros(len(scenario.trains), ROW)
        self.last["brake"] = Brake.EMERGENCY
        #: Each arrival that a train has only claimed, with that train's number.
        self.missed: list[tuple[int, Arrival]] = []
        self._stations = np.full(len(scenario.trains), NO_STATION)
        self._mode_cycles = np.zeros((len(scenario.trains), len(Mode)), np.int64)
        self._moving_cycles = np.zeros(len(scenario.trains), np.int64)
        #: When each train last came to rest, or was put on the track.
        self.resting_since_ms = np.zeros(len(scenario.trains), np.int64)

    def watch(self, block: Block) -> None:
        """Take the next block of the trace."""
        for column, number in enumerate(block["train"][0].tolist()):
            rows = block[:, column]
            train = self.trains[number]
            if train.entered_s is None:
                self.resting_since_ms[number] = rows["time_ms"][0]
                train.entered_s = int(rows["time_ms"][0]) / 1000
            if rows["trip"][0] != self.last["trip"][number]:
                self.last["brake"][number] = Brake.EMERGENCY
            emergency = np.append(self.last["brake"][number], rows["brake"]) == Brake.EMERGENCY
            train.emergency_brakes += int(np.count_nonzero(emergency[1:] & ~emergency[:-1]))
            self._mode_cycles[number] += np.bincount(rows["mode"], minlength=len(Mode))
            self._moving_cycles[number] += np.count_nonzero(rows["speed_mps"])
            self._count_handovers(number, rows)
            self._note_arrivals(number, rows)
            self._count_stops(number, rows)
            self.last[number] = rows[-1]

    def complete(self) -> None:
        """Put the sums of time into `trains`."""
        cycle_ms = self._scenario.cycle_ms
        for train, modes, moving in zip(
            self.trains, self._mode_cycles, self._moving_cycles, strict=True
        ):
            train.moving_s = int(moving) * cycle_ms / 1000
            train.modes_s = {
                mode.name.lower(): int(modes[mode]) * cycle_ms / 1000
                for mode in Mode
                if modes[mode]
            }

    def _count_stops(self, number: int, rows: Block) -> None:
        moving = np.append(self.last["speed_mps"][number], rows["speed_mps"]) > 0
        for front_m in rows["front_m"][moving[:-1] & ~moving[1:]]:
            stops = self._scenario.trains[number].trips[rows["trip"][0]].stops
            is_between = all(abs(front_m - call.at_mm / 1000) > AT_A_STATION_M for call in stops)
            self.trains[number].stops_between_stations += is_between

    def _count_handovers(self, number: int, rows: Block) -> None:
        stations = np.append(self._stations[number], rows["base_station"])
        stations = stations[stations != NO_STATION]
        if stations.size:
            self.trains[number].handovers += int(np.count_nonzero(np.diff(stations)))
            self._stations[number] = stations[-1]

    def _note_arrivals(self, number: int, rows: Block) -> None:
        moving_until_ms = (rows["time_ms"] + self._scenario.cycle_ms) * (rows["speed_mps"] != 0)
        resting_since_ms = np.maximum(
            np.maximum.accumulate(moving_until_ms), self.resting_since_ms[number]
        )
        self.resting_since_ms[number] = resting_since_ms[-1]
        train, arrivals = self._scenario.trains[number], self.trains[number].arrivals
        before = sum(len(trip.stops) for trip in train.trips[: rows["trip"][0]])
        for call in range(len(arrivals), min(before + int(rows["calls"].max()), len(train.calls))):
            cycle = int(np.argmax(rows["calls"] > call - before))
            station = train.calls[call]
            arrivals.append(
                Arrival(
                    station=station.station,
                    time_s=int(resting_since_ms[cycle]) / 1000,
                    error_m=round(float(rows["front_m"][cycle]) - station.at_mm / 1000, 3),
                )
            )
            track = self._scenario.layout.network.tracks[rows["track"][cycle]].id
            has_platform = not station.platforms or track in station.platforms
            # Its doubt of its place can leave it far from the mark, but never half the way.
            error_m = abs(arrivals[-1].error_m)
            is_off = error_m > 3 * AT_A_STATION_M and error_m > self._way_m(number, call) / 2
            if is_off or not has_platform:
                self.missed.append((number, arrivals[-1]))

    def _way_m(self, number: int, call: int) -> float:
        """To one of a train's calls, from the one before or from its start."""
        train, length_mm = self._scenario.trains[number], self._scenario.line.length_mm
        places_mm = [train.trips[0].direction.along(train.start_mm, length_mm)]
        for trip in train.trips:
            places_mm += [trip.direction.along(stop.at_mm, length_mm) for stop in trip.stops]
        return abs(places_mm[call + 1] - places_mm[call]) / 1000
