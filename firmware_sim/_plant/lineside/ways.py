"""The way that a train will really take: on from where it is, as the points lie."""

from collections.abc import Sequence

from railway._track import Leg, Lie, Route

#: A way reaches at least this far beyond a train's front and its stop limit, or to buffers. When it
#: is made longer, it is by as much again.
AHEAD_MM = 5_000_000


def led_on(come_by: Route, headings: Sequence[Lie], to_mm: int) -> Route:
    """Beyond a distance, by the lie that each points are nearest to."""
    network, legs, reached_mm = come_by.network, list[Leg](), come_by.to_mm
    while reached_mm < to_mm and (links := network.onward((legs or come_by.legs)[-1])):
        facing = (s.points for s in links[0].settings if s.is_facing and len(links) > 1)
        legs.append(links[next((headings[number] for number in facing), 0)].leg)
        reached_mm += network.edges[legs[-1].edge].length_mm
    return come_by.then(legs)
