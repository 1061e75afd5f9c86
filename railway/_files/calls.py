"""The entries of a train's `calls`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from railway._errors import InputError
from railway._files.graph import OUTSIDE_MM, outside_of
from railway._files.places import read_place
from railway._tables import Name, Place, Seconds, Table, known
from railway._timetable import NOT_ON_THE_WAY, Call, Purpose
from railway._track import Layout, NodeKind, Side, Stretch
from railway._units import milli

#: A train that leaves by an open end is driven toward a stop this far short of the track's end.
_EXIT_SHORT_MM = 100_000


class CallTable(Table):
    """It names a station, or else a place that is none. A station's name alone will do."""

    station: Name | None = None
    at_m: Place | None = None
    track: Name | None = None
    dwell_s: Seconds | None = None
    arrive_s: Seconds | None = None
    depart_s: Seconds | None = None
    pass_s: Seconds | None = None
    reverse: bool = False


def _from_name(given: Any) -> Any:
    return {"station": given} if isinstance(given, str) else given


CallEntry = Annotated[CallTable, BeforeValidator(_from_name)]


class Written(NamedTuple):
    """A call whose mark is not known yet, with its table and the key of that."""

    call: Call
    table: CallTable
    key: str


def arrivals_due_ms(tables: list[CallTable]) -> list[int | None]:
    """For each stop at a station: when the train is due there, or else when it is due to leave."""
    stops = (table for _, table in _merged(tables) if table.station and table.pass_s is None)
    times_s = (stop.depart_s if stop.arrive_s is None else stop.arrive_s for stop in stops)
    return [None if at_s is None else milli(at_s) for at_s in times_s]


def _merged(tables: list[CallTable]) -> list[tuple[int, CallTable]]:
    """Two stops in a row at one station, as one trip ends and the next begins, are one."""
    found: list[tuple[int, CallTable]] = []
    for number, table in enumerate(tables, start=1):
        before = found[-1][1] if found else None
        is_again = before and table.station and before.station == table.station
        if before and is_again and before.pass_s is None and table.pass_s is None:
            table = before.model_copy(update=table.model_dump(exclude_unset=True))
            found.pop()
        found.append((number, table))
    return found


class CallReader:
    """Checks calls against a layout. A stop lasts `dwell_s`, unless it says otherwise."""

    def __init__(self, layout: Layout, dwell_s: float, file: Path | str) -> None:
        self._network, self._dwell_s, self._file = layout.network, dwell_s, file
        self._stations = layout.stations_by_name

    def read(self, tables: list[CallTable], key: str) -> list[Written]:
        """All of a train's."""
        keyed = ((f"{key}[{number}]", table) for number, table in _merged(tables))
        return [Written(self.call(table, within), table, within) for within, table in keyed]

    def call(self, table: CallTable, key: str) -> Call:
        """One entry."""
        file, stops = self._file, table.pass_s is None
        if not stops and (table.dwell_s is not None or table.depart_s is not None):
            raise InputError(file, f"{key}.pass_s", "cannot stand beside dwell_s or depart_s")
        if not stops and (table.reverse or table.arrive_s is not None):
            raise InputError(file, f"{key}.pass_s", "cannot stand beside reverse or arrive_s")
        if table.depart_s is not None and table.depart_s < (table.arrive_s or 0):
            raise InputError(file, f"{key}.depart_s", "is before arrive_s")
        if (table.station is None) == (table.at_m is None):
            cause = "cannot stand beside at_m" if table.station else "is required, or else at_m"
            raise InputError(file, f"{key}.station", cause)
        due_s = table.depart_s if stops else table.pass_s
        dwell_s = self._dwell_s if table.dwell_s is None else table.dwell_s
        call = Call(
            "", NOT_ON_THE_WAY, milli(dwell_s), None if due_s is None else milli(due_s), stops
        )
        if table.at_m is None:
            return self._at_a_station(call, table, key)
        place = read_place(self._network, table.track, table.at_m, file, key)
        name = f"{table.at_m:.2f} m" + f" on {table.track!r}" * bool(table.track)
        return replace(call, station=name, places=(Side(place, 0),), purpose=Purpose.REVERSAL)

    def exit(self, node: str, key: str) -> Call:
        """The one that leads a train out by an open end."""
        ends = [each.id for each in self._network.nodes if each.kind is NodeKind.OPEN_END]
        track = outside_of(known(node, ends, "open end", self._file, key))
        place = Stretch(track, OUTSIDE_MM - _EXIT_SHORT_MM, OUTSIDE_MM - _EXIT_SHORT_MM)
        return Call(node, NOT_ON_THE_WAY, places=(Side(place, 1),), purpose=Purpose.EXIT)

    def _at_a_station(self, call: Call, table: CallTable, key: str) -> Call:
        file, name = self._file, str(table.station)
        entries = self._stations[known(name, self._stations, "station", file, key)]
        served = entries[0].tracks
        track = table.track and known(
            table.track, self._network.tracks, "track", file, f"{key}.track"
        )
        if call.stops and track and served and track not in served:
            raise InputError(file, f"{key}.track", f"{name!r} has no platform at {track!r}")
        stretches = [entry.stretch for entry in entries]
        if call.stops and served:
            stretches = [
                s._replace(track=t) for s in stretches for t in served if s.track in (None, t)
            ]
        places = tuple(Side(stretch, 0) for stretch in stretches)
        return replace(call, station=name, platforms=served, track=track, places=places)
