"""Whether a train has really come to the end of its trip."""

from firmware_sim._plant import Body
from hil._rigs.start_configs import Cab
from hil._scenario import AT_A_STATION_M, Scenario
from railway._timetable import Purpose, Trip
from railway._track import Route
from railway._units import milli

#: The control room looks at the trains this often.
LOOK_EVERY_MS = 1000
#: A train that is due to leave the line, and does not say so, is taken off this much later.
_GRACE_MS = 60_000


class TripEnds:
    """A train can say that it has finished. It is believed only where it stands, and has dwelt."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        #: By train: the trip and the place at which it was last seen, and since when.
        self._seen: dict[int, tuple[tuple[int, float], int]] = {}

    def is_over(self, now_ms: int, cab: Cab, trip: Trip, plant: Body, says_so: bool) -> bool:
        """One that has run past its last stop cannot come back, so its trip is over too."""
        train, stops = cab.train, trip.stops
        if not stops or plant.front_m < stops[-1].at_mm / 1000 - AT_A_STATION_M:
            return False
        place = cab.trip, plant.front_m
        if train.number not in self._seen or self._seen[train.number][0] != place:
            self._seen[train.number] = place, now_ms
        due_ms = self._scenario.leaves_ms(
            train, cab.trip, len(stops) - 1, self._seen[train.number][1]
        )
        if says_so:
            return now_ms >= due_ms - LOOK_EVERY_MS
        return cab.trip + 1 == len(train.trips) and now_ms >= due_ms + _GRACE_MS


def has_run_out(trip: Trip, way: Route, plant: Body) -> bool:
    """Whether all of a train is beyond the open end by which it is to leave."""
    if not trip.stops or trip.stops[-1].purpose is not Purpose.EXIT:
        return False
    index = way.index_at(milli(plant.front_m - plant.length_m))
    from_mm, to_mm = way.ends_mm[index]
    return from_mm < trip.stops[-1].at_mm <= to_mm
