"""Where base stations stand, and what each covers."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from railway._design.propagation import Propagation

#: The least mean signal that a plan accepts, and what it allows for the model's own error.
LEAST_DBM = -88.0
ALLOWANCE_DB = 6.0

_SPARE_DB = 0.5


class Coverage(NamedTuple):
    """A base station's site, and the stretch of line in which its signal is enough."""

    site_m: float
    from_m: float
    to_m: float


def coverage(model: Propagation, site_m: float, length_m: float, budget_db: float) -> Coverage:
    """What a station covers, for a given loss that the link can bear."""
    from_m, to_m = (model.reach_m(site_m, end_m, budget_db) for end_m in (0, length_m))
    return Coverage(site_m, from_m, to_m)


def even_sites_m(length_m: float, spacing_m: float) -> list[float]:
    """A station at each end of the line, and at every multiple of the spacing."""
    return [min(n * spacing_m, length_m) for n in range(math.ceil(length_m / spacing_m) + 1)]


def overlapping_budget_db(model: Propagation, sites_m: Sequence[float], length_m: float) -> float:
    """The loss to bear so that each station reaches its neighbours, and any one may fail."""
    places_m = [0, *sites_m, length_m]
    return max(model.loss_db(*pair) for pair in pairwise(places_m)) + _SPARE_DB


def fewest_stations(
    model: Propagation, length_m: float, budget_db: float, overlap_m: float
) -> list[Coverage]:
    """Cover the line so that neighbours overlap. Sites are whole metres from its start.

    Each station goes as far on as still covers the last one's edge. Loss never falls with
    distance, so no other choice reaches further, and no plan has fewer stations.
    """
    stations: list[Coverage] = []
    covered_m = edge_m = 0.0
    while covered_m < length_m:
        site_m = math.ceil(model.reach_m(edge_m, length_m, budget_db))
        if site_m > length_m or model.loss_db(edge_m, site_m) > budget_db:
            site_m -= 1
        station = coverage(model, site_m, length_m, budget_db)
        if station.to_m < min(covered_m + 1, length_m):
            raise ValueError(covered_m)
        stations.append(station)
        covered_m = station.to_m
        edge_m = max(covered_m - overlap_m, 0)
    return stations
