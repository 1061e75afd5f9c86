"""From the `[[train]]` tables and the `[timetable]` to trains."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from hil._scenario.entries import at_speed
from hil._scenario.model import Train
from hil._scenario.schema import MAX_TRAINS, ScenarioFile, TrainTable
from hil._scenario.timetable import timetabled_trains
from onboard._settings import load_mission
from railway import InputError
from railway._files import arrivals_due_ms
from railway._timetable import Trip
from railway._track import Layout
from railway._units import milli


def load_trains(
    source: ScenarioFile, layout: Layout, file: Path
) -> tuple[tuple[Train, ...], dict[str, frozenset[int]]]:
    """Every train, and for each id of a train, a series or a route, the numbers of its trains."""
    trains: list[Train] = []
    named: dict[str, frozenset[int]] = {}
    for index, table in enumerate(source.train, start=1):
        key = f"train[{index}]"
        mission = load_mission(table, layout, file, key)
        due_ms = tuple(arrivals_due_ms(table.calls or []))
        first = Train(len(trains), table.id, milli(table.enter_s), *mission, table, due_ms)
        if table.start_kmh:
            first = at_speed(first, file, key)
        series = _series(first, table, file, key)
        trains += series
        if len(trains) > MAX_TRAINS:
            raise InputError(file, f"{key}.count", f"makes more than {MAX_TRAINS} trains in all")
        for train in series:
            if train.id in named:
                raise InputError(file, f"{key}.id", f"{train.id!r} is used twice")
            named[train.id] = frozenset({train.number})
        if table.count is not None:
            if table.id in named:
                raise InputError(file, f"{key}.id", f"{table.id!r} is used twice")
            named[table.id] = frozenset(train.number for train in series)
    groups = defaultdict[str, set[int]](set)
    for train, names in timetabled_trains(source, layout, len(trains), file):
        if train.id in named:
            raise InputError(file, "timetable", f"has a train {train.id!r}, as a [[train]] does")
        trains.append(train)
        named[train.id] = frozenset({train.number})
        for name in names:
            groups[name].add(train.number)
    return tuple(trains), {name: frozenset(numbers) for name, numbers in groups.items()} | named


def _series(first: Train, table: TrainTable, file: Path, key: str) -> list[Train]:
    if table.count is None and table.every_s is None:
        return [first]
    if table.count is None:
        raise InputError(file, f"{key}.count", "is required with every_s")
    if table.every_s is None:
        raise InputError(file, f"{key}.every_s", "is required with count")
    return [
        replace(
            first,
            number=first.number + index,
            id=f"{first.id}{index + 1}",
            enter_ms=first.enter_ms + milli(index * table.every_s),
            trips=tuple(_later(trip, milli(index * table.every_s)) for trip in first.trips),
            arrivals_due_ms=tuple(
                None if due_ms is None else due_ms + milli(index * table.every_s)
                for due_ms in first.arrivals_due_ms
            ),
        )
        for index in range(table.count)
    ]


def _later(trip: Trip, by_ms: int) -> Trip:
    calls = (c if c.due_ms is None else replace(c, due_ms=c.due_ms + by_ms) for c in trip.calls)
    return replace(trip, calls=tuple(calls))
