"""Where a train is put on the track."""

from typing import NamedTuple

from railway._errors import InputError
from railway._track import Layout, Leg, Network, Route

#: Room for a train's doubt of where it starts, and for rolling back.
_CLEAR_MM = 6_000


class Start(NamedTuple):
    """The track under a train and just around it, and the distance of its front."""

    route: Route
    front_mm: int


class OffTheLineError(InputError):
    """A train's rear lies beyond an `end` of the line: 0 for its start, and 1 for the other."""

    end = 0


def start_on(network: Network, track: str, at_mm: int, sign: int, length_mm: int) -> Start | None:
    """With the front at a position. None if that is off the track. It crosses only joints."""
    for edge in network.tracks[track][::sign]:
        _, low_mm, high_mm, *_ = network.edges[edge]
        if low_mm <= at_mm <= high_mm:
            legs, offset_mm = [Leg(edge, sign)], at_mm - low_mm if sign > 0 else high_mm - at_mm
            break
    else:
        return None
    while offset_mm < length_mm + _CLEAR_MM and network.is_joined(legs[0].back):
        legs.insert(0, network.behind(legs[0])[0])
        offset_mm += network.edges[legs[0].edge].length_mm
    route = Route(network, legs)
    front_mm = route.from_mm + offset_mm
    return Start(_over_joints(route, front_mm + _CLEAR_MM), front_mm)


def start_at_a_mark(layout: Layout, start: Start, length_mm: int) -> Start | None:
    """Where a train that is put down at a station fits: at its mark, or else just beyond it.

    A map's mark may lie anywhere along the platform, and so too near the points or buffers behind.
    """
    network, (route, front_mm) = layout.network, start
    if why_not(layout, start, length_mm) is None:
        return start
    back = route.legs[0].back
    node = network.node_ahead(back)
    clear_mm = min(node.moving_mm, network.fouls_mm(back)) if node else 0
    needed_mm = route.from_mm + clear_mm + _CLEAR_MM + length_mm
    route = _over_joints(route, needed_mm)
    if network.is_uniform or not front_mm < needed_mm <= route.to_mm:
        return None
    track, at_mm = route.position_mm(needed_mm)
    drawn = start_on(network, track, round(at_mm), route.piece_at(needed_mm).sign, length_mm)
    return drawn if drawn and why_not(layout, drawn, length_mm) is None else None


def why_not(layout: Layout, start: Start, length_mm: int) -> str | None:
    """What is in the way of a train there: fouling on a line, and points in a network."""
    network, (route, front_mm) = layout.network, start
    from_mm, to_mm = front_mm - length_mm - _CLEAR_MM, front_mm + _CLEAR_MM
    if front_mm - length_mm < route.from_mm and not network.behind(route.legs[0]):
        least = _place(route, route.from_mm + length_mm)
        track = route.tracks[0]
        return f"the rear would be off the track {track!r}; the front can start from {least} on"
    for stretch, _ in (
        layout.foulings.by_track.on.get(route.tracks[0], ()) if network.is_uniform else ()
    ):
        low_mm, high_mm = route.pieces[0].span_mm(stretch)
        if low_mm < to_mm and from_mm < high_mm:
            ends_m = map(network.alignments[0].chainage.position_m, stretch[1:])
            return (
                "must leave the train 6 m clear of the fouling from {:.10g} m to {:.10g} m".format(
                    *ends_m
                )
            )
    for leg, room_mm in (
        (route.legs[0].back, from_mm - route.from_mm),
        (route.legs[-1], route.to_mm - to_mm),
    ):
        node = network.node_ahead(leg)
        if node and room_mm < min(node.moving_mm, network.fouls_mm(leg)):
            return f"must leave the train 6 m clear of {node.id!r}"
    for at_mm, _, _ in layout.crossings_along(route):
        if from_mm < at_mm < to_mm:
            return f"must leave the train 6 m clear of the crossing at {_place(route, at_mm)}"
    return None


def _over_joints(route: Route, to_mm: int) -> Route:
    """The route carried on up to a distance, or as far as plain joints lead."""
    while route.to_mm < to_mm and route.network.is_joined(route.legs[-1]):
        route = route.then([route.network.onward(route.legs[-1])[0].leg])
    return route


def _place(route: Route, distance_mm: int) -> str:
    track, at_mm = route.position_mm(distance_mm)
    return f"{route.network.alignment(track).chainage.position_m(at_mm):.10g} m"
