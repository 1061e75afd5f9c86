"""The `[[expect]]` tables: what a scenario's author says must come of it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from hil._summary import RULES
from railway import InputError
from railway._files import Journey, read_place
from railway._tables import Name, Place, Seconds, Table, by_kind, known, suggestion, train_numbers
from railway._track import Layout, Stretch


class Expect(Table):
    """With no `train`, it is of every train."""

    kind: str
    name: Name | None = None
    train: Name | None = None


class Arrives(Expect):
    """It stands at a station, or has made all of its calls, by a time."""

    kind: Literal["arrives"]
    station: Name | None = None
    by_s: Seconds | None = None


class NoEmergencyBrake(Expect):
    """It never needs one."""

    kind: Literal["no_emergency_brake"]


class EmergencyBrake(Expect):
    """It is applied while the train moves, by a time."""

    kind: Literal["emergency_brake"]
    by_s: Seconds | None = None


class Takes(Expect):
    """Its front runs over a track."""

    kind: Literal["takes"]
    track: Name


class RoadOpen(Expect):
    """No level crossing warns at any moment of a time."""

    kind: Literal["road_open"]
    from_s: Seconds
    to_s: Seconds


class StopsWithin(Expect):
    """It stops, and each stop is so near its mark."""

    kind: Literal["stops_within"]
    station: Name | None = None
    error_m: float = Field(gt=0, le=1000)


class LocatesWithin(Expect):
    """Whenever it moves, it claims an interval of no more than this each way."""

    kind: Literal["locates_within"]
    error_m: float = Field(gt=0, le=100_000)


class Stands(Expect):
    """It is on the track, and at rest, throughout a time."""

    kind: Literal["stands"]
    from_s: Seconds
    to_s: Seconds


class StaysShortOf(Expect):
    """Its front does not reach a place before a time."""

    kind: Literal["stays_short_of"]
    at_m: Place
    track: Name | None = None
    until_s: Seconds | None = None


class Reaches(Expect):
    """Its front reaches a place, by a time."""

    kind: Literal["reaches"]
    at_m: Place
    track: Name | None = None
    by_s: Seconds | None = None


class Occurs(Expect):
    """A rule is broken, by that train or by any."""

    kind: Literal["violation"]
    rule: str


_KINDS: dict[str, type[Expect]] = {
    "arrives": Arrives,
    "no_emergency_brake": NoEmergencyBrake,
    "emergency_brake": EmergencyBrake,
    "takes": Takes,
    "road_open": RoadOpen,
    "stops_within": StopsWithin,
    "locates_within": LocatesWithin,
    "stands": Stands,
    "stays_short_of": StaysShortOf,
    "reaches": Reaches,
    "violation": Occurs,
}


class Expected(NamedTuple):
    """An expectation, and the numbers of the trains that it is of."""

    table: Expect
    trains: tuple[int, ...]
    #: If it is of a place.
    place: Stretch | None = None


def load_expectation(
    written: dict[str, Any],
    named: Mapping[str, frozenset[int]],
    journeys: Sequence[Journey],
    layout: Layout,
    file: Path,
    key: str,
) -> Expected:
    """One that names a station or a place to which its trains do not go is refused."""
    table, place = by_kind(_KINDS, written, file, key), None
    trains = sorted(
        train_numbers(named, table.train, file, key) if table.train else range(len(journeys))
    )
    if isinstance(table, Arrives | StopsWithin):
        calls = {
            n: {c.station for trip in journeys[n].trips for c in trip.stops if c.is_at_a_station}
            for n in trains
        }
        stations = set[str]().union(*calls.values())
        trains = [n for n in trains if (table.station in calls[n] if table.station else calls[n])]
        if not stations:
            raise InputError(file, key, "is of no train that calls at a station")
        if not trains:
            cause = f"no such train calls at {table.station!r}"
            raise InputError(
                file, f"{key}.station", f"{cause}; {suggestion(table.station or '', stations)}"
            )
    if isinstance(table, StaysShortOf | Reaches):
        place = read_place(layout.network, table.track, table.at_m, file, key)
        for start, start_mm, _ in (journeys[number] for number in trains):
            if layout.network.is_uniform and start.abreast(place)[0][0] <= start_mm:
                raise InputError(file, f"{key}.at_m", "is not ahead of each train that it is of")
    if isinstance(table, Takes):
        known(table.track, layout.network.tracks, "track", file, f"{key}.track")
    if isinstance(table, RoadOpen) and (table.train or not layout.crossings):
        cause = "is of no train" if table.train else "needs a line with a level crossing"
        raise InputError(file, f"{key}.kind", f"road_open {cause}")
    if isinstance(table, Stands | RoadOpen) and table.to_s < table.from_s:
        raise InputError(file, f"{key}.to_s", "must not be before from_s")
    if isinstance(table, Occurs) and table.rule not in RULES:
        cause = f"unknown rule {table.rule!r}; {suggestion(table.rule, RULES)}"
        raise InputError(file, f"{key}.rule", cause)
    return Expected(table, tuple(trains), place)
