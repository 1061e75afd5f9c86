"""A transmitter by the track. In a network, its signal follows the track by the shortest way."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

from railway._design.propagation import Propagation, Tunnel
from railway._track import MAX_LENGTH_M, Leg, Network, Stretch

#: A track, or None on a line, and a position in metres.
Place = tuple[str | None, float]

#: For every view, from another edge, that has no tunnel on its way.
_IN_THE_OPEN = Propagation()


class View(NamedTuple):
    """A track as a transmitter sees it: a position is `offset_m + sign * position` along it."""

    source_m: float
    offset_m: float
    sign: int
    model: Propagation

    @property
    def site_m(self) -> float:
        """The position that the transmitter would have, if the track ran on to it."""
        return self.sign * (self.source_m - self.offset_m)


class Emitter:
    """It is not heard further along the track than `within_m`."""

    def __init__(
        self, network: Network, place: Place, tunnels: Sequence[Stretch], within_m: float = math.inf
    ) -> None:
        self._network, self._tunnels = network, tunnels
        self.place = track, at_m = place
        own = (Tunnel(low / 1000, high / 1000) for name, low, high in tunnels if name == track)
        self.views: dict[str | None, list[View]] = {track: [View(at_m, 0, 1, Propagation(own))]}
        if track is not None:
            self._spread(network.tracks[track][0], at_m, within_m)

    def loss_db(self, place: Place) -> float:
        """The mean loss to a place, alike both ways."""
        least_db = math.inf
        for source_m, offset_m, sign, model in self.views.get(place[0], ()):
            if (loss_db := model.loss_db(source_m, offset_m + sign * place[1])) < least_db:
                least_db = loss_db
        return least_db

    def covers(self, budget_db: float) -> Iterator[tuple[str | None, float, float, float]]:
        """For each view within some loss: the track, the site, and from where to where."""
        for track, views in self.views.items():
            length_m = self._network.alignment(track).length_mm / 1000
            for view in views:
                source_m, offset_m, sign, model = view
                ends_m = (offset_m + sign * at_m for at_m in (0, length_m))
                if model is _IN_THE_OPEN:
                    reached_m = [min(end_m, _open_reach_m(budget_db)) for end_m in ends_m]
                else:
                    reached_m = [model.reach_m(source_m, end_m, budget_db) for end_m in ends_m]
                from_m, to_m = (min(max(sign * (m - offset_m), 0), length_m) for m in reached_m)
                if from_m < to_m:
                    yield track, view.site_m, from_m, to_m

    def _spread(self, edge: int, at_m: float, within_m: float) -> None:
        network, length_m = self._network, self._network.edges[edge].length_mm / 1000
        reached: list[tuple[float, Leg, tuple[Tunnel, ...]]] = []
        for leg, behind_m in ((Leg(edge, 1), at_m), (Leg(edge, -1), length_m - at_m)):
            heappush(reached, (length_m - behind_m, leg, self._through(leg, -behind_m, ())))
        seen = set()
        while reached and reached[0][0] < within_m:
            from_m, before, tunnels = heappop(reached)
            node = network.node_ahead(before)
            for leg in (leg for side in node.sides for leg in side) if node else ():
                if leg not in seen and leg != before.back:
                    seen.add(leg)
                    track, _, length_mm, *_ = network.edges[leg.edge]
                    passed, to_m = self._through(leg, from_m, tunnels), from_m + length_mm / 1000
                    model = Propagation(passed) if passed else _IN_THE_OPEN
                    view = View(0, from_m if leg.sign > 0 else to_m, leg.sign, model)
                    self.views.setdefault(track, []).append(view)
                    heappush(reached, (to_m, leg, passed))

    def _through(self, leg: Leg, from_m: float, before: tuple[Tunnel, ...]) -> tuple[Tunnel, ...]:
        """The tunnels on the way, with those of a leg that begins some way from the transmitter."""
        if not self._tunnels:
            return ()
        track, _, length_mm, *_ = self._network.edges[leg.edge]
        found = list(before)
        for low_mm, high_mm in sorted(
            (low, high) if leg.sign > 0 else (length_mm - high, length_mm - low)
            for name, low, high in self._tunnels
            if name == track
        ):
            enters_m, leaves_m = from_m + low_mm / 1000, from_m + high_mm / 1000
            goes_on = found and math.isclose(found[-1].to_m, enters_m, abs_tol=0.001)
            found.append(Tunnel(found.pop().from_m if goes_on else enters_m, leaves_m))
        return tuple(found)


@lru_cache(1)
def _open_reach_m(budget_db: float) -> float:
    return _IN_THE_OPEN.reach_m(0, MAX_LENGTH_M, budget_db)
