"""From `[timetable]` to trains, as if each had a `[[train]]` table of its own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from hil._scenario.model import Train
from hil._scenario.schema import MAX_TRAINS, ScenarioFile, TrainTable
from onboard._settings import Mission, load_mission
from railway import InputError
from railway._files import JourneyTable, arrivals_due_ms, load_stock
from railway._gtfs import FeedTrain, Window, feed_trains
from railway._tables import checked
from railway._timetable import Trip
from railway._track import Layout, OnTheGlobe
from railway._units import milli

_KEY = "timetable.train"

#: Feeds often give a stop no length at all.
_DWELL_S = 20

#: The keys of a train that the feed decides.
_FROM_THE_FEED = {*JourneyTable.model_fields, "id", "enter_s", "start_kmh", "count", "every_s"}


def timetabled_trains(
    source: ScenarioFile, layout: Layout, first_number: int, file: Path
) -> Iterator[tuple[Train, tuple[str, ...]]]:
    """Each with the names that stand for it among others."""
    if source.timetable is None:
        return
    for name in sorted(source.timetable.train.keys() & _FROM_THE_FEED - {"dwell_s", "via"}):
        raise InputError(file, f"{_KEY}.{name}", "does not apply: the feed decides that")
    keys = {"id": "feed", "dwell_s": _DWELL_S} | source.timetable.train
    common, start_s = checked(TrainTable, keys, file, _KEY), source.start_time or 0
    window = Window(start_s, start_s + source.duration_s, MAX_TRAINS - first_number)
    length_mm = milli(load_stock(common, file, _KEY).length_m)
    found = feed_trains(source.timetable, layout, _places(source), window, length_mm, file)
    # Trains that differ only in their times have their way worked out once.
    missions: dict[object, Mission] = {}
    for number, each in enumerate(found, start=first_number):
        own = {name: getattr(each, name) for name in ("id", "enter_s", "direction", "calls")}
        table = common.model_copy(update=own)
        way = each.direction, tuple((c.station, c.track, c.reverse) for c in each.calls)
        if way not in missions:
            missions[way] = load_mission(table, layout, file, _KEY)
        mission = missions[way]._replace(trips=_retimed(missions[way].trips, each))
        due_ms = tuple(arrivals_due_ms(each.calls))
        yield Train(number, each.id, milli(each.enter_s), *mission, table, due_ms), each.groups


def _places(source: ScenarioFile) -> dict[str, list[OnTheGlobe]]:
    return {
        station.name: [
            OnTheGlobe(platform.lat, platform.lon)
            for platform in station.platforms
            if platform.lat is not None and platform.lon is not None
        ]
        for station in (source.network.stations if source.network else ())
    }


def _retimed(trips: tuple[Trip, ...], train: FeedTrain) -> tuple[Trip, ...]:
    times_ms = (None if call.depart_s is None else milli(call.depart_s) for call in train.calls)
    return tuple(
        replace(
            trip,
            calls=tuple(
                replace(call, due_ms=next(times_ms)) if call.is_at_a_station else call
                for call in trip.calls
            ),
        )
        for trip in trips
    )
