"""A feed's stops, routes and trips, as far as some routes on some days need them."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from railway._errors import InputError
from railway._gtfs.files import FeedFiles
from railway._tables import DAY_S, clock_s, listed, note
from railway._track import OnTheGlobe

#: Trams, metros, trains and monorails, by the basic and by the extended `route_type`.
_RAIL_TYPES = {0, 1, 2, 12, *range(100, 118), 300, *range(400, 406), 500, 600, *range(900, 907)}

#: No time of a trip is later, counted from the start of its day.
LATEST_S = 7 * DAY_S

_MOST_STRAYS = 1000
_NO_TIME = -1
_NOT_SERVED = "1"


class Stop(NamedTuple):
    """A platform has its station's name too, and its station's place if it has none."""

    id: str
    code: str
    name: str
    parent: str
    parent_name: str
    place: OnTheGlobe | None


class Route(NamedTuple):
    """A line, as passengers know it."""

    id: str
    short_name: str
    long_name: str
    is_rail: bool


class StopTime(NamedTuple):
    """In seconds from the start of the trip's day. Times that the feed leaves out are guessed."""

    stop: Stop
    arrives_s: int
    leaves_s: int
    is_timed: bool


class Headway(NamedTuple):
    """A trip is repeated at this interval, from one time until before another."""

    from_s: int
    to_s: int
    every_s: int


class Trip(NamedTuple):
    """With `headways`, only the differences between its times count."""

    id: str
    route: str
    days: Collection[date]
    #: When it leaves its first stop, even if that serves no passenger.
    starts_s: int
    times: list[StopTime]
    headways: list[Headway]


def read_routes(files: FeedFiles) -> list[Route]:
    """All of them."""
    routes = []
    optional = ("route_short_name", "route_long_name")
    for name, kind, short, long in files.rows("routes.txt", ("route_id", "route_type"), optional):
        routes.append(Route(name, short, long, _whole(files, kind, "route_type") in _RAIL_TYPES))
    return routes


def read_stops(files: FeedFiles) -> dict[str, Stop]:
    """By their ids."""
    stops: dict[str, Stop] = {}
    optional = ("stop_code", "stop_name", "parent_station", "stop_lat", "stop_lon")
    for name, code, title, parent, lat, lon in files.rows("stops.txt", ("stop_id",), optional):
        stop = Stop(name, code, title, parent, "", _place(files, lat, lon))
        if stops.setdefault(name, stop) != stop:
            raise files.refusal(f"the stop_id {name!r} is used twice")
    for name, stop in stops.items():
        if station := stops.get(stop.parent) if stop.parent else None:
            stops[name] = stop._replace(parent_name=station.name, place=stop.place or station.place)
    return stops


def read_trips(
    files: FeedFiles,
    stops: Mapping[str, Stop],
    routes: Collection[str],
    days: Mapping[str, Collection[date]],
) -> Iterator[Trip]:
    """Those of some routes that run on any of their service's `days`."""
    wanted: dict[str, tuple[str, str]] = {}
    others, unscheduled = set[str](), set[str]()
    for name, route, service in files.rows("trips.txt", ("trip_id", "route_id", "service_id")):
        if route not in routes or not days.get(service):
            others.add(name)
            unscheduled.update([name] if route in routes and service not in days else ())
        elif wanted.setdefault(name, (route, service)) != (route, service):
            raise files.refusal(f"the trip_id {name!r} is used twice")
    headways, numbered = _headways(files, wanted), list(stops.values())
    found, strays = _stop_times(files, wanted, others, stops)
    for names, what in (
        (unscheduled, "trips whose service is in no calendar"),
        (wanted.keys() - found.keys(), "trips with no stop times"),
        (strays, "stop times of trips that trips.txt does not have"),
    ):
        if names:
            note("left out", files.file, f"{what}: {listed(sorted(names))}")
    for name, cells in found.items():
        route, service = wanted[name]
        rows = sorted(set(zip(*[iter(cells)] * 4, strict=True)))
        try:
            times = _timed(rows, numbered)
        except ValueError as error:
            raise InputError(files.file, "stop_times.txt", f"the trip {name!r} {error}") from None
        if times:
            yield Trip(name, route, days[service], rows[0][3], times, headways[name])


def _stop_times(
    files: FeedFiles, trips: Collection[str], others: Collection[str], stops: Collection[str]
) -> tuple[dict[str, "array[int]"], set[str]]:
    """By trip, and the names that are no trip's.

    A large feed has millions, so each is just four numbers: its order, its stop, and its times.
    The stop's number is inverted if no passenger can get on or off.
    """
    strays = set[str]()
    found: defaultdict[str, array[int]] = defaultdict(lambda: array("q"))
    numbers = {name: number for number, name in enumerate(stops)}
    required = ("trip_id", "stop_sequence", "stop_id")
    optional = ("arrival_time", "departure_time", "pickup_type", "drop_off_type")
    for trip, order, stop, arrives, leaves, on, off in files.rows(
        "stop_times.txt", required, optional
    ):
        if trip in trips:
            if stop not in numbers:
                raise files.refusal(f"stops.txt has no stop {stop[:60]!r}")
            found[trip].extend(
                (
                    _whole(files, order, "stop_sequence"),
                    ~numbers[stop] if on == off == _NOT_SERVED else numbers[stop],
                    _time_s(files, arrives or leaves) if arrives or leaves else _NO_TIME,
                    _time_s(files, leaves or arrives) if arrives or leaves else _NO_TIME,
                )
            )
        elif trip not in others and len(strays) < _MOST_STRAYS:
            strays.add(trip[:60])
    return found, strays


def _timed(rows: list[tuple[int, ...]], stops: list[Stop]) -> list[StopTime]:
    """Those at which a train stops. Between two that have times, the others are spread evenly."""
    timed = [index for index, row in enumerate(rows) if row[2] != _NO_TIME]
    if not timed or timed[0] != 0 or timed[-1] != len(rows) - 1:
        raise ValueError("needs times at its first stop and at its last")
    if any(one[0] == other[0] for one, other in pairwise(rows)):
        raise ValueError("has two stops with one stop_sequence")
    times_s = [at_s for index in timed for at_s in rows[index][2:]]
    if times_s != sorted(times_s):
        raise ValueError("has times that go back; those after midnight go on from 24:00:00")
    guessed_s = {
        index: rows[a][3] + (rows[b][2] - rows[a][3]) * (index - a) // (b - a)
        for a, b in pairwise(timed)
        for index in range(a + 1, b)
    }
    return [
        StopTime(
            stops[stop], guessed_s.get(n, arrives_s), guessed_s.get(n, leaves_s), n not in guessed_s
        )
        for n, (_, stop, arrives_s, leaves_s) in enumerate(rows)
        if stop >= 0
    ]


def _headways(files: FeedFiles, trips: Collection[str]) -> defaultdict[str, list[Headway]]:
    found = defaultdict[str, list[Headway]](list)
    columns = ("trip_id", "start_time", "end_time", "headway_secs")
    for trip, start, end, every in (
        files.rows("frequencies.txt", columns) if files.has("frequencies.txt") else ()
    ):
        if trip in trips:
            headway = Headway(
                _time_s(files, start), _time_s(files, end), _whole(files, every, "headway_secs")
            )
            if not headway.every_s or headway.to_s < headway.from_s:
                raise files.refusal("needs a headway_secs above 0, and an end_time after its start")
            found[trip].append(headway)
    return found


def _whole(files: FeedFiles, text: str, column: str) -> int:
    digits = text.removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 19):
        raise files.refusal(f"{column} must be a whole number, not {text[:20]!r}")
    return int(digits)


_clock_s = lru_cache(1 << 17)(clock_s)


def _time_s(files: FeedFiles, text: str) -> int:
    if (at_s := _clock_s(text)) is None or at_s > LATEST_S:
        raise files.refusal(f"{text[:20]!r} is no time of the form HH:MM:SS, up to 168:00:00")
    return int(at_s)


def _place(files: FeedFiles, lat: str, lon: str) -> OnTheGlobe | None:
    """Some feeds write 0, 0 for a place that they do not know."""
    try:
        place = OnTheGlobe(*(float(each.replace(",", ".") or 0) for each in (lat, lon)))
    except ValueError:
        place = None
    if place is None or not (abs(place.lat) <= 90 and abs(place.lon) <= 180):
        raise files.refusal(f"{lat[:20]!r}, {lon[:20]!r} is no latitude and longitude")
    return place if any(place) else None
