"""What a train is to do: its trips and calls, and the route that serves them."""

from railway._timetable.journeys import Routed, begun, choices, route_trips, turned
from railway._timetable.marks import NOT_ON_THE_WAY, placed, resumed
from railway._timetable.reversals import UnreachableError, divide
from railway._timetable.routing import find_detour, find_route
from railway._timetable.trips import AT_A_STOP_MM, START_DOUBT_MM, Call, Purpose, Trip

__all__ = [
    "AT_A_STOP_MM",
    "NOT_ON_THE_WAY",
    "START_DOUBT_MM",
    "Call",
    "Purpose",
    "Routed",
    "Trip",
    "UnreachableError",
    "begun",
    "choices",
    "divide",
    "find_detour",
    "find_route",
    "placed",
    "resumed",
    "route_trips",
    "turned",
]
