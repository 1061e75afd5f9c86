"""Where base stations stand in a network, and how strong they have to be."""

import math
from collections import defaultdict
from collections.abc import Sequence

from railway._design.emitters import Emitter, Place
from railway._track import Network

#: The loss is sampled this often between two sites, and this much is added for what lies between.
_SAMPLES = 8
_SPARE_DB = 3.0


def spread_sites(network: Network, spacing_m: float) -> list[Place]:
    """Edge by edge, a site wherever the nearest along the track is a whole spacing away."""
    sites: list[Place] = []
    near_m: defaultdict[str | None, list[float]] = defaultdict(list)
    for track, _, length_mm, *_ in network.edges:
        at_m = 0.0
        while at_m <= length_mm / 1000:
            if close_m := [
                site_m for site_m in near_m[track] if abs(site_m - at_m) < spacing_m - 0.001
            ]:
                at_m = max(close_m) + spacing_m
                continue
            sites.append((track, round(at_m, 3)))
            for name, views in Emitter(network, sites[-1], (), spacing_m).views.items():
                near_m[name] += (view.site_m for view in views)
    return sites


def redundant_budget_db(network: Network, stations: Sequence[Emitter], spacing_m: float) -> float:
    """The loss to bear so that two stations reach each place, and any one may fail."""
    heard: defaultdict[str | None, list[Emitter]] = defaultdict(list)
    for station in stations:
        for track in station.views:
            heard[track].append(station)
    budget_db = 0.0
    for track, _, length_mm, *_ in network.edges:
        steps = math.ceil(_SAMPLES * length_mm / 1000 / spacing_m)
        for step in range(steps + 1):
            place = track, length_mm / 1000 * step / steps
            budget_db = max([budget_db, *sorted(each.loss_db(place) for each in heard[track])[:2]])
    return budget_db + _SPARE_DB
