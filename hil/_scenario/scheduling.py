"""From a `[[fault]]` table to a fault, with its trains and its times."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hil._scenario import faults
from hil._scenario.model import Radio, ScheduledFault, Train
from railway import InputError
from railway._files import read_place, read_track
from railway._tables import by_kind, known, train_numbers
from railway._track import Layout
from railway._units import milli


def schedule_fault(
    table: dict[str, Any],
    named: dict[str, frozenset[int]],
    all_trains: Sequence[Train],
    layout: Layout,
    radio: Radio,
    file: Path,
    key: str,
) -> ScheduledFault:
    """The fault in a table. What it names must be there."""
    fault = by_kind(faults.KINDS, table, file, key)
    trains = frozenset().union(*named.values())
    if isinstance(fault, faults.TrainFault) and fault.train is not None:
        trains = train_numbers(named, fault.train, file, key)
    if isinstance(fault, faults.Interference):
        read_place(layout.network, fault.track, fault.at_m, file, key)
    if isinstance(fault, faults.PointsFault):
        names = [points.id for points in layout.network.points]
        if fault.points is not None:
            known(fault.points, names, "set of points", file, f"{key}.points")
        elif not names:
            raise InputError(file, f"{key}.kind", "needs a line with points")
    if isinstance(fault, faults.CircuitFault):
        read_track(layout.network, fault.track, file, key)
        if not fault.circuits(layout):
            raise InputError(file, f"{key}.at_m", "there is no track circuit there")
    if isinstance(fault, faults.BaseStationDown) and fault.station > len(radio.stations):
        cause = f"there is no base station {fault.station}; the line has {len(radio.stations)}"
        raise InputError(file, f"{key}.station", cause)
    if isinstance(fault, faults.CrossingFault) and (fault.track or fault.at_m is not None):
        read_track(layout.network, fault.track, file, key)
    if isinstance(fault, faults.CrossingFault) and not any(
        fault.strikes(c, layout) for c in layout.crossings
    ):
        raise InputError(file, f"{key}.at_m", "there is no level crossing there")
    if isinstance(fault, faults.Load) and (fault.at_s or fault.for_s):
        name = "at_s" if fault.at_s else "for_s"
        raise InputError(file, f"{key}.{name}", "does not apply: a load is for the whole run")
    if isinstance(fault, faults.TrainParts):
        _check_parting(fault, [all_trains[number] for number in sorted(trains)], file, key)
    if isinstance(fault, faults.PlatformHold):
        if "at_s" in table:
            raise InputError(file, f"{key}.at_s", "does not apply: the hold begins at the station")
        stations = {call.station for call in all_trains[min(trains)].calls}
        known(fault.station, stations, "stop of that train at", file, f"{key}.station")
        return ScheduledFault(fault, trains, 0, None)
    for_s = fault.for_s or (0 if fault.happens_once else None)
    to_ms = None if for_s is None else milli(fault.at_s + for_s)
    return ScheduledFault(fault, trains, milli(fault.at_s), to_ms)


def _check_parting(fault: faults.TrainParts, trains: Sequence[Train], file: Path, key: str) -> None:
    if fault.for_s:
        cause = "does not apply: a train stays parted, until an order removes it"
        raise InputError(file, f"{key}.for_s", cause)
    for train in trains:
        if fault.rear_m >= train.stock.length_m:
            cause = f"must be less than the {train.stock.length_m:g} m of {train.id}"
            raise InputError(file, f"{key}.rear_m", cause)
