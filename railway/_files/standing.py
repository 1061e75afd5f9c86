"""The keys for a train that stands anywhere, even over points, and may be part of the way."""

from pathlib import Path

from pydantic import Field

from railway._errors import InputError
from railway._files.starts import Start
from railway._files.timetable import JourneyTable
from railway._tables import Name, Place, known
from railway._track import Direction, Leg, Network, Route
from railway._units import milli


class StandingTable(JourneyTable):
    """`direction` is that on the first of `tracks`, and `start_m` a position on the last."""

    tracks: list[Name] | None = Field(default=None, min_length=1, max_length=1000)
    #: In a network: the distance that the train's own count shows for that position.
    distance_m: Place | None = None


def read_standing(table: StandingTable, network: Network, file: Path | str, key: str) -> Start:
    """On a line, a distance follows from the position, and the route is only the first track."""
    names = table.tracks or [table.track or network.edges[0].track]
    tracks = [known(name, network.tracks, "track", file, f"{key}.tracks") for name in names]
    sign = Direction[(table.direction or "up").upper()].value
    if table.start_m is None:
        raise InputError(file, f"{key}.start_m", "is required")
    at_mm = network.alignment(tracks[-1]).chainage.distance_mm(table.start_m)
    route = Route(network, [Leg(edge, sign) for edge in network.tracks[tracks[0]][::sign]])
    for name in () if network.is_uniform else tracks[1:]:
        links = network.onward(route.legs[-1])
        if not (legs := [link.leg for link in links if network.edges[link.leg.edge].track == name]):
            raise InputError(
                file, f"{key}.tracks", f"{name!r} does not follow {route.tracks[-1]!r}"
            )
        route = route.then(legs[:1])
    front_mm = route.pieces[-1].zero_mm + route.pieces[-1].sign * at_mm
    if network.is_uniform:
        return Start(route, front_mm)
    if table.distance_m is None:
        raise InputError(file, f"{key}.distance_m", "is required with tracks, in a [network]")
    shift_mm = milli(table.distance_m) - front_mm
    return Start(Route(network, route.legs, route.from_mm + shift_mm), front_mm + shift_mm)
