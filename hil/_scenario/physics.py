"""The rail and the loads of a scenario: the truth, which no controller is told."""

from collections.abc import Sequence
from pathlib import Path

from firmware_sim._plant import RAILS, Adhesion, rail_of_peak
from hil._scenario import faults
from hil._scenario.model import ScheduledFault, Train
from hil._scenario.schema import AdhesionTable
from onboard._settings import check_brakes, ways_of
from railway import InputError
from railway._files import read_stretch
from railway._stock import MOST_LOAD
from railway._track import Network, Stretch

_ENDS = {"track", "from_m", "to_m"}


def load_adhesion(
    tables: Sequence[AdhesionTable], network: Network, file: Path
) -> tuple[Adhesion, ...]:
    """A table that names no place is of the whole railway."""
    found = []
    for number, table in enumerate(tables, start=1):
        key = f"adhesion[{number}]"
        if table.rail is not None and table.mu is None:
            rail = RAILS[table.rail]
        elif table.mu is not None and table.rail is None:
            rail = rail_of_peak(table.mu)
        else:
            raise InputError(file, key, "needs one of mu and rail")
        stretches: list[Stretch] = [network.whole(track) for track in network.tracks]
        if table.model_fields_set & _ENDS:
            stretches = [read_stretch(network, table.track, (table.from_m, table.to_m), file, key)]
        found += [Adhesion(stretch, rail) for stretch in stretches]
    return tuple(found)


def check_loads(scheduled: Sequence[ScheduledFault], trains: Sequence[Train], file: Path) -> None:
    """A train has one load. Up to the greatest that it may carry, its brakes must hold that."""
    loaded: set[int] = set()
    for number, entry in enumerate(scheduled, start=1):
        if not isinstance(entry.fault, faults.Load):
            continue
        factor, key = entry.fault.factor, f"fault[{number}]"
        if twice := loaded & entry.trains:
            raise InputError(file, key, f"{trains[min(twice)].id} has a load already")
        loaded |= entry.trains
        kinds = {id(trains[n].table): trains[n] for n in sorted(entry.trains, reverse=True)}
        for train in kinds.values() if 1 < factor <= MOST_LOAD else ():
            ways = ways_of(train.stock, train.start, train.start_mm, train.trips)
            try:
                check_brakes(train.stock.loaded(factor), ways, file, key)
            except InputError as error:
                cause = f"is too much for the brakes of {train.id}: {error.args[2]}"
                raise InputError(file, f"{key}.factor", cause) from None
