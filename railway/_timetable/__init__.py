"""What a train is to do: its trips and calls, and the route that serves them."""

from railway._timetable.routing import find_route
from railway._timetable.trips import START_DOUBT_MM, Call, Trip

__all__ = ["START_DOUBT_MM", "Call", "Trip", "find_route"]
