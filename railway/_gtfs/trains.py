"""The `[timetable]` table: from a feed to the trains that run in a scenario's time."""

import datetime
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from railway._errors import InputError
from railway._files import imported
from railway._gtfs.account import Account
from railway._gtfs.calendar import as_date, read_calendar
from railway._gtfs.feed import LATEST_S, Route, Stop, read_routes, read_stops, read_trips
from railway._gtfs.files import feed_files
from railway._gtfs.runs import FeedTrain, Runs, Window
from railway._gtfs.stops import StopMatcher, plain_name
from railway._gtfs.ways import WayFinder
from railway._tables import (
    DAY_S,
    Encoding,
    EncodingName,
    Name,
    Table,
    clock_text,
    counted,
    known,
    note,
)
from railway._track import Layout, OnTheGlobe

_DAY = datetime.timedelta(days=1)


def _a_date(given: Any) -> datetime.date:
    day = as_date(str(given))
    if day is None or not 1900 <= day.year <= 9000:
        raise ValueError(f"must be a date such as 2019-05-13, not {str(given)[:40]!r}")
    return day


def _a_station(given: Any) -> Any:
    if given is not False and not isinstance(given, str):
        raise ValueError("must be the name of a station, or false")
    return given


class TimetableTable(Table):
    """`[timetable]`."""

    source: Name = Field(alias="import")
    date: Annotated[datetime.date, BeforeValidator(_a_date)]
    routes: list[Name] | None = Field(default=None, min_length=1, max_length=1000)
    #: By a stop's id or name: its station, or false to leave it out.
    stops: dict[str, Annotated[str | Literal[False], BeforeValidator(_a_station)]] = {}
    #: The keys of `[[train]]` that all its trains have.
    train: dict[str, Any] = {}
    encoding: EncodingName | None = None


def feed_trains(
    table: TimetableTable,
    layout: Layout,
    places: Mapping[str, Collection[OnTheGlobe]],
    window: Window,
    length_mm: int,
    file: Path,
) -> list[FeedTrain]:
    """In the order in which they enter. `places` are those of the layout's stations."""
    first_day = table.date + _DAY * int((window.from_s - LATEST_S) // DAY_S)
    days = [
        first_day + _DAY * n
        for n in range((table.date - first_day).days + 1 + int(window.to_s // DAY_S))
    ]
    encoding = Encoding(table.encoding, 'encoding = "NAME" in [timetable]')
    with ExitStack() as stack:
        with imported(file, "timetable", table.source) as source:
            files = stack.enter_context(feed_files(source, encoding))
            routes, stops = read_routes(files), read_stops(files)
            calendar = read_calendar(files, days)
        chosen = _chosen(table.routes, routes, file)
        matcher = StopMatcher(layout.stations_by_name, places, _stated(table, stops, layout, file))
        account = Account(chosen)
        runs = Runs(table.date, window, layout, WayFinder(layout, matcher, length_mm), account)
        with imported(file, "timetable", table.source):
            for trip in read_trips(files, stops, chosen, calendar.days):
                runs.add(trip)
    runs.finish()
    if len(runs.trains) > window.most_trains:
        cause = f"gives more than {window.most_trains:,} trains; take fewer routes, or less time"
        raise InputError(file, "timetable", cause)
    if table.date not in runs.days and not runs.trains:
        cause = f"no trip of these routes runs on {table.date}; the feed covers {calendar.covers}"
        raise InputError(file, "timetable.date", cause)
    account.check(file, are_named=table.routes is not None)
    if not runs.trains:
        times = " and ".join(map(clock_text, window[:2]))
        cause = f"no trip runs on this track between {times} on {table.date}; see start_time"
        raise InputError(file, "timetable", cause)
    account.take_notes(source)
    if others := len(routes) - len(chosen):
        why = "not named" if table.routes else "not by rail"
        note("left out", source, f"{counted(others, 'route')} {why}")
    return sorted(runs.trains.values(), key=lambda train: (train.enter_s, train.id))


def _chosen(names: list[str] | None, routes: list[Route], file: Path) -> dict[str, Route]:
    """A name is a route's id, or its short name; or else its long name, or a word of those."""
    if names is None:
        if not any(route.is_rail for route in routes):
            raise InputError(file, "timetable.routes", "is required: the feed has no rail route")
        return {route.id: route for route in routes if route.is_rail}
    chosen: dict[str, Route] = {}
    for number, name in enumerate(names, start=1):
        words = plain_name(name)
        found = (
            [route for route in routes if name == route.id]
            or [route for route in routes if name == route.short_name and route.is_rail]
            or [route for route in routes if name == route.short_name]
            or [
                r
                for r in routes
                if words and words in map(plain_name, (r.id, r.short_name, r.long_name))
            ]
        )
        partly = [r for r in routes if r.is_rail and name in f"{r.id} {r.short_name}".split()]
        if not found and len(partly) != 1:
            spelt = {each for route in routes for each in (route.id, route.short_name)}
            known(name, spelt, "route", file, f"timetable.routes[{number}]")
        chosen |= {route.id: route for route in found or partly}
    return chosen


def _stated(
    table: TimetableTable, stops: Mapping[str, Stop], layout: Layout, file: Path
) -> dict[str, str | None]:
    names = {*stops, *(stop.name for stop in stops.values())}
    return {
        known(stop, names, "stop", file, "timetable.stops"): None
        if station is False
        else known(station, layout.stations_by_name, "station", file, f"timetable.stops.{stop}")
        for stop, station in table.stops.items()
    }
