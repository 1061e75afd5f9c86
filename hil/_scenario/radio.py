"""From `[radio]` to base stations that cover the line."""

from itertools import pairwise
from pathlib import Path

from firmware_sim.plant._channel import Receiver
from hil._scenario.model import Radio
from hil._scenario.schema import RadioTable
from railway._errors import InputError
from railway._files.line_table import extent_mm, place_mm
from railway._line import Line
from railway._units import milli
from railway.design import _siting as siting
from railway.design._propagation import Propagation, Tunnel


def load_radio(table: RadioTable, line: Line, cycle_ms: int, file: Path) -> Radio:
    """The radio's settings. Unless a power is given, each station reaches its neighbours."""
    period_ms = -(-milli(table.period_s) // cycle_ms) * cycle_ms
    least_ms = period_ms + 2 * cycle_ms
    if milli(table.timeout_s) < least_ms:
        cause = f"must be at least {least_ms / 1000:g}, or a train brakes between two answers"
        raise InputError(file, "radio.timeout_s", cause)

    length_m = line.length_mm / 1000
    tunnels = _tunnels(table, line, file)
    model = Propagation(tunnels)
    sites_m = _sites_m(table, line, file)
    planned_dbm = siting.LEAST_DBM + siting.ALLOWANCE_DB
    power_dbm = table.power_dbm
    if power_dbm is None:
        power_dbm = planned_dbm + siting.overlapping_budget_db(model, sites_m, length_m)
    stations = [siting.coverage(model, at_m, length_m, power_dbm - planned_dbm) for at_m in sites_m]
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


def _tunnels(table: RadioTable, line: Line, file: Path) -> tuple[Tunnel, ...]:
    extents = sorted(
        (*extent_mm(line, row.from_m, row.to_m, file, f"radio.tunnels[{number}]"), number)
        for number, row in enumerate(table.tunnels, start=1)
    )
    for (_, end_mm, first), (start_mm, _, second) in pairwise(extents):
        if start_mm < end_mm:
            raise InputError(file, f"radio.tunnels[{second}]", f"overlaps tunnel {first}")
    return tuple(Tunnel(from_mm / 1000, to_mm / 1000) for from_mm, to_mm, _ in extents)


def _sites_m(table: RadioTable, line: Line, file: Path) -> list[float]:
    if table.sites_m is None:
        return siting.even_sites_m(line.length_mm / 1000, table.spacing_m)
    if "spacing_m" in table.model_fields_set:
        raise InputError(file, "radio.spacing_m", "cannot stand beside radio.sites_m")
    sites_mm: list[int] = []
    for number, position_m in enumerate(table.sites_m, start=1):
        key = f"radio.sites_m[{number}]"
        sites_mm.append(place_mm(line, position_m, file, key))
        if number > 1 and sites_mm[-1] <= sites_mm[-2]:
            raise InputError(file, key, f"{position_m:g} m is not beyond the site before it")
    return [site_mm / 1000 for site_mm in sites_mm]


def _check_coverage(stations: list[siting.Coverage], line: Line, file: Path) -> None:
    ends_m = [0, *(station.to_m for station in stations)]
    starts_m = [*(station.from_m for station in stations), line.length_mm / 1000]
    for end_m, start_m in zip(ends_m, starts_m, strict=True):
        if start_m > end_m:
            places = (line.chainage.position_m(1000 * at_m) for at_m in (end_m, start_m))
            cause = "leaves no coverage from {:.0f} m to {:.0f} m; see `railrig study radio`"
            raise InputError(file, "radio.power_dbm", cause.format(*places))
