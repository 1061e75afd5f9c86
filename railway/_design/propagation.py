"""How much a 2.4 GHz signal loses along a line, in the open and in tunnels."""

import math
from collections.abc import Iterable
from typing import NamedTuple

_WAVELENGTH_M = 0.125
_LOSS_AT_1_M_DB = 20 * math.log10(4 * math.pi / _WAVELENGTH_M)

#: Beyond this, for a 5 m mast and an antenna at 3.5 m, the ground's reflection cancels the
#: direct ray, and the loss grows with the fourth power of distance.
_BREAKPOINT_M = 4 * 5.0 * 3.5 / _WAVELENGTH_M

#: A tunnel guides the wave: after this much it spreads no more, and loses evenly to the walls.
_TUNNEL_SPREADING_M = 50.0
_TUNNEL_DB_PER_M = 0.02
_PORTAL_DB = 6.0


class Tunnel(NamedTuple):
    """From one portal to the other, as distances along the line."""

    from_m: float
    to_m: float


class Propagation:
    """The mean loss between two places. It never falls as they move apart."""

    def __init__(self, tunnels: Iterable[Tunnel] = ()) -> None:
        self._tunnels = tuple(tunnels)

    def loss_db(self, one_m: float, other_m: float) -> float:
        """The loss, alike both ways."""
        near_m, far_m = (one_m, other_m) if one_m < other_m else (other_m, one_m)
        spread_m = far_m - near_m
        loss_db = _LOSS_AT_1_M_DB
        for from_m, to_m in self._tunnels:
            inside_m = min(far_m, to_m) - max(near_m, from_m)
            if inside_m > 0:
                spread_m -= max(inside_m - _TUNNEL_SPREADING_M, 0)
                portals = (near_m < from_m) + (to_m < far_m)
                loss_db += _TUNNEL_DB_PER_M * inside_m + _PORTAL_DB * portals
        if spread_m > _BREAKPOINT_M:
            return loss_db + 20 * math.log10(spread_m * spread_m / _BREAKPOINT_M)
        return loss_db + 20 * math.log10(spread_m) if spread_m > 1 else loss_db

    def reach_m(self, from_m: float, toward_m: float, budget_db: float) -> float:
        """The furthest place on the way to `toward_m` with no more loss than the budget."""
        if self.loss_db(from_m, toward_m) <= budget_db:
            return toward_m
        within_m, beyond_m = from_m, toward_m
        while abs(beyond_m - within_m) > 0.01:
            middle_m = (within_m + beyond_m) / 2
            if self.loss_db(from_m, middle_m) <= budget_db:
                within_m = middle_m
            else:
                beyond_m = middle_m
        return within_m
