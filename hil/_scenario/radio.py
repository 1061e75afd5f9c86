"""From `[radio]` to base stations that cover the line."""

from itertools import pairwise
from pathlib import Path

from firmware_sim._radio import Receiver
from hil._scenario.model import Radio
from hil._scenario.schema import RadioTable
from railway import InputError
from railway._design import Coverage, Propagation, Tunnel, even_sites_m, plan_stations
from railway._track import Profile
from railway._units import milli


def load_radio(table: RadioTable, line: Profile, cycle_ms: int, file: Path) -> Radio:
    """The radio's settings. Unless a power is given, each station reaches its neighbours."""
    period_ms = -(-milli(table.period_s) // cycle_ms) * cycle_ms
    least_ms = period_ms + 2 * cycle_ms
    if milli(table.timeout_s) < least_ms:
        cause = f"must be at least {least_ms / 1000:g}, or a train brakes between two answers"
        raise InputError(file, "radio.timeout_s", cause)

    length_m = line.length_mm / 1000
    tunnels = _tunnels(table, line, file)
    sites_m = _sites_m(table, line, file)
    power_dbm, stations = plan_stations(Propagation(tunnels), sites_m, length_m, table.power_dbm)
    _check_coverage(stations, line, file)
    return Radio(
        stations=tuple(stations),
        power_dbm=power_dbm,
        tunnels=tunnels,
        slots=table.slots,
        period_ms=period_ms,
        timeout_ms=milli(table.timeout_s),
        reservation=table.reservation,
        receiver=Receiver(table.receiver),
        bursts=table.bursts,
        key_file=None if table.keys is None else file.parent / table.keys,
    )


def _tunnels(table: RadioTable, line: Profile, file: Path) -> tuple[Tunnel, ...]:
    extents = sorted(
        (*line.extent_mm(row.from_m, row.to_m, file, f"radio.tunnels[{number}]"), number)
        for number, row in enumerate(table.tunnels, start=1)
    )
    for (_, end_mm, first), (start_mm, _, second) in pairwise(extents):
        if start_mm < end_mm:
            raise InputError(file, f"radio.tunnels[{second}]", f"overlaps tunnel {first}")
    return tuple(Tunnel(from_mm / 1000, to_mm / 1000) for from_mm, to_mm, _ in extents)


def _sites_m(table: RadioTable, line: Profile, file: Path) -> list[float]:
    if table.sites_m is None:
        return even_sites_m(line.length_mm / 1000, table.spacing_m)
    if "spacing_m" in table.model_fields_set:
        raise InputError(file, "radio.spacing_m", "cannot stand beside radio.sites_m")
    sites_mm: list[int] = []
    for number, position_m in enumerate(table.sites_m, start=1):
        key = f"radio.sites_m[{number}]"
        sites_mm.append(line.place_mm(position_m, file, key))
        if number > 1 and sites_mm[-1] <= sites_mm[-2]:
            raise InputError(file, key, f"{position_m:g} m is not beyond the site before it")
    return [site_mm / 1000 for site_mm in sites_mm]


def _check_coverage(stations: list[Coverage], line: Profile, file: Path) -> None:
    ends_m = [0, *(station.to_m for station in stations)]
    starts_m = [*(station.from_m for station in stations), line.length_mm / 1000]
    for end_m, start_m in zip(ends_m, starts_m, strict=True):
        if start_m > end_m:
            places = (line.chainage.position_m(1000 * at_m) for at_m in (end_m, start_m))
            cause = "leaves no coverage from {:.0f} m to {:.0f} m; see `railrig study radio`"
            raise InputError(file, "radio.power_dbm", cause.format(*places))
