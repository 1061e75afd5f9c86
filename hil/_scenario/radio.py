"""From `[radio]` to base stations that cover the track."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from firmware_sim._radio import Receiver
from hil._scenario.model import Radio
from hil._scenario.schema import RadioTable
from railway import InputError
from railway._design import (
    ALLOWANCE_DB,
    LEAST_DBM,
    Emitter,
    Place,
    even_sites_m,
    overlapping_budget_db,
    redundant_budget_db,
    spread_sites,
)
from railway._files import read_place, read_position, read_stretch
from railway._tables import beside
from railway._track import Network, Stretch
from railway._units import milli
from wayside._controller import BaseStation

#: In a network, a station is heard this many spacings away at most.
_SPACINGS_HEARD = 4

_RAISE_DB, _MOST_RAISES = 6, 10


def load_radio(table: RadioTable, network: Network, cycle_ms: int, file: Path) -> Radio:
    """The radio's settings. Unless a power is given, each station reaches its neighbours."""
    period_ms = -(-milli(table.period_s) // cycle_ms) * cycle_ms
    least_ms = period_ms + 2 * cycle_ms
    if milli(table.timeout_s) < least_ms:
        cause = f"must be at least {least_ms / 1000:g}, or a train brakes between two answers"
        raise InputError(file, "radio.timeout_s", cause)

    tunnels, planned_dbm = _tunnels(table, network, file), LEAST_DBM + ALLOWANCE_DB
    within_m = math.inf if table.sites else _SPACINGS_HEARD * table.spacing_m
    stations = tuple(
        Emitter(network, site, tunnels, within_m) for site in _sites(table, network, file)
    )
    if (power_dbm := table.power_dbm) is None:
        power_dbm = planned_dbm + _budget_db(network, stations, table.spacing_m)
    coverage = _coverage(stations, power_dbm - planned_dbm)
    # The budget comes from samples. Those of a small network can miss its furthest place.
    for _ in range(_MOST_RAISES if table.power_dbm is None else 0):
        if not any(gaps(network, coverage)):
            break
        power_dbm += _RAISE_DB
        coverage = _coverage(stations, power_dbm - planned_dbm)
    for track, *ends_mm in gaps(network, coverage):
        places_m = map(network.alignment(track).chainage.position_m, ends_mm)
        cause = "leaves no coverage from {:.0f} m to {:.0f} m".format(*places_m)
        cause += f" on {track!r}" if track else "; see `railrig study radio`"
        raise InputError(
            file, "radio.sites" if table.power_dbm is None else "radio.power_dbm", cause
        )
    return Radio(
        stations=stations,
        coverage=coverage,
        power_dbm=power_dbm,
        tunnels=tunnels,
        slots=table.slots,
        period_ms=period_ms,
        timeout_ms=milli(table.timeout_s),
        reservation=table.reservation,
        receiver=Receiver(table.receiver),
        bursts=table.bursts,
        key_file=None if table.keys is None else beside(file, table.keys),
    )


def _coverage(stations: Iterable[Emitter], budget_db: float) -> tuple[BaseStation, ...]:
    return tuple(
        BaseStation(number, milli(site_m), milli(from_m), milli(to_m), track)
        for number, station in enumerate(stations, start=1)
        for track, site_m, from_m, to_m in station.covers(budget_db)
    )


def gaps(network: Network, coverage: Iterable[BaseStation]) -> Iterator[Stretch]:
    """Where none of some stations reaches."""
    covered: dict[str | None, list[tuple[int, int]]]
    covered = {track: [] for track in ([None] if network.is_uniform else network.tracks)}
    for station in coverage:
        covered[station.track].append((station.low_mm, station.high_mm))
    for track, parts_mm in covered.items():
        reached_mm, length_mm = 0, network.alignment(track).length_mm
        for from_mm, to_mm in [*sorted(parts_mm), (length_mm, length_mm)]:
            if from_mm > reached_mm:
                yield Stretch(track, reached_mm, from_mm)
            reached_mm = max(reached_mm, to_mm)


def _budget_db(network: Network, stations: tuple[Emitter, ...], spacing_m: float) -> float:
    if not network.is_uniform:
        return redundant_budget_db(network, stations, spacing_m)
    model, sites_m = stations[0].views[None][0].model, [each.place[1] for each in stations]
    return overlapping_budget_db(model, sites_m, network.mirror_mm / 1000)


def _tunnels(table: RadioTable, network: Network, file: Path) -> tuple[Stretch, ...]:
    found = []
    for number, row in enumerate(table.tunnels, start=1):
        key = f"radio.tunnels[{number}]"
        if row.track and network.is_uniform:
            raise InputError(file, f"{key}.track", "needs a [network]: it holds for all of a line")
        found.append((read_stretch(network, row.track, (row.from_m, row.to_m), file, key), number))
    for (before, first), (after, second) in pairwise(found := sorted(found)):
        if before.track == after.track and after.low_mm < before.high_mm:
            raise InputError(file, f"radio.tunnels[{second}]", f"overlaps tunnel {first}")
    return tuple(stretch for stretch, _ in found)


def _sites(table: RadioTable, network: Network, file: Path) -> list[Place]:
    own, other = ("sites_m", "sites") if network.is_uniform else ("sites", "sites_m")
    if getattr(table, other):
        raise InputError(file, f"radio.{other}", f"does not apply to this track; use radio.{own}")
    if not getattr(table, own):
        if not network.is_uniform:
            return spread_sites(network, table.spacing_m)
        return [(None, at_m) for at_m in even_sites_m(network.mirror_mm / 1000, table.spacing_m)]
    if "spacing_m" in table.model_fields_set:
        raise InputError(file, "radio.spacing_m", f"cannot stand beside radio.{own}")
    sites: list[Place] = []
    for number, row in enumerate(table.sites or (), start=1):
        track, at_mm, _ = read_place(network, row.track, row.at_m, file, f"radio.sites[{number}]")
        sites.append((track, at_mm / 1000))
    for number, position_m in enumerate(table.sites_m or (), start=1):
        key = f"radio.sites_m[{number}]"
        sites.append((None, read_position(network, None, position_m, file, key) / 1000))
        if number > 1 and sites[-1][1] <= sites[-2][1]:
            raise InputError(file, key, f"{position_m:g} m is not beyond the site before it")
    return sites
