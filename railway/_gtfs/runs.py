"""The runs of a feed's trips that fall in a scenario's time, and an account of the rest."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from railway._errors import InputError
from railway._files import CallTable
from railway._gtfs.feed import Route, Stop, Trip
from railway._gtfs.stops import plain_name
from railway._gtfs.ways import Halt, Mark, WayFinder
from railway._tables import DAY_S, as_name, clock_text, counted, listed, note
from railway._track import Direction, Layout

#: A train is put on the track this long before it is to leave its first stop.
_LEAD_S = 20

#: A trip under way that is to leave its next stop within this is put there at once. Later, the
#: train behind it would have been granted that track.
_AT_ONCE_S = 300


class FeedTrain(NamedTuple):
    """One run of a trip, as far as it lies on the layout. Its times are the scenario's."""

    id: str
    #: The names that stand for it among others: its route's, and its trip's if that is repeated.
    groups: tuple[str, ...]
    enter_s: float
    direction: str
    calls: list[CallTable]


class Window(NamedTuple):
    """The time that a scenario covers, since midnight, and how many trains it may have."""

    from_s: float
    to_s: float
    most_trains: int


class _Run(NamedTuple):
    """From its first halt on. `shift_s` turns the trip's times into the scenario's."""

    leaves_s: float
    name: str
    trip: Trip
    halts: list[Halt]
    shift_s: float


class Runs:
    """Takes trips one by one. Once it has too many trains, it takes no more."""

    def __init__(
        self,
        day: datetime.date,
        window: Window,
        layout: Layout,
        ways: WayFinder,
        routes: Mapping[str, Route],
    ) -> None:
        self._day, self._window, self._network = day, window, layout.network
        self._ways, self._routes = ways, routes
        self.trains: dict[str, FeedTrain] = {}
        #: Those on which any trip runs, wherever and whenever.
        self.days: set[datetime.date] = set()
        self._halts: dict[tuple[Stop, ...], list[Halt]] = {}
        #: By route, for the trips that run in the scenario's time: each stop, and its stations.
        self._matches: defaultdict[str, dict[Stop, set[str]]] = defaultdict(dict)
        self._counts = Counter[str]()
        self._under_way: defaultdict[Mark, list[_Run]] = defaultdict(list)
        self._elsewhere = 0

    def add(self, trip: Trip) -> None:
        """Make a train of each of its runs that has two stops on the layout still ahead."""
        self.days.update(trip.days)
        for name, shift_s in self._runs_of(trip):
            if len(self.trains) > self._window.most_trains:
                return
            halts = self._halts_of(trip)
            self._elsewhere += not halts
            for first, halt in enumerate(halts[:-1]):
                leaves_s = trip.times[halt.stop].leaves_s + shift_s
                if leaves_s >= self._window.to_s - self._window.from_s:
                    break
                if leaves_s >= 0 and not halt.turns_back and self._ways.can_start_at(halt.mark):
                    run = _Run(leaves_s, name, trip, halts[first:], shift_s)
                    if first and leaves_s < _AT_ONCE_S:
                        self._under_way[halt.mark].append(run)
                    else:
                        self._add_train(run, max(leaves_s - _LEAD_S, 0))
                    break

    def finish(self) -> None:
        """Of trips under way that have the same next stop, there is room only for the first."""
        for runs in self._under_way.values():
            self._add_train(min(runs, key=lambda run: run.leaves_s), 0)

    def check(self, file: Path, *, are_named: bool) -> None:
        """Refuse a timetable that comes to nothing, or a named route that is not on the layout."""
        off = [name for name, stops in self._matches.items() if not any(stops.values())]
        if off and (are_named or len(off) == len(self._matches)):
            stops = listed(dict.fromkeys(stop.name for stop in self._matches[off[0]]))
            cause = f"no train can run between two stops of {self._title(off[0])!r} on this track: "
            raise InputError(file, "timetable", f"{cause}{stops}; see timetable.stops")
        if not self.trains:
            times = " and ".join(map(clock_text, self._window[:2]))
            cause = f"no trip runs on this track between {times} on {self._day}; see start_time"
            raise InputError(file, "timetable", cause)

    def take_notes(self, file: Path) -> None:
        """Say what has become of each route and stop."""
        for route, stops in self._matches.items():
            title = self._title(route)
            stations = dict.fromkeys(name for names in stops.values() for name in sorted(names))
            if not stations:
                note(
                    "left out",
                    file,
                    f"the route {title!r}: no train can run between two of its stops here",
                )
                continue
            trains = counted(self._counts[route], "train")
            note(
                "read", file, f"{trains} of the route {title!r}, which calls at {listed(stations)}"
            )
            if renamed := dict.fromkeys(
                f"{stop.name!r} is {name!r}"
                for stop, names in stops.items()
                for name in sorted(names)
                if plain_name(name) not in map(plain_name, (stop.name, stop.parent_name))
            ):
                note("assumed", file, f"on {title!r}, {', '.join(renamed)}")
            matched = {stop.name for stop, names in stops.items() if names}
            if missed := dict.fromkeys(s.name or s.id for s in stops if s.name not in matched):
                note(
                    "left out",
                    file,
                    f"stops of {title!r} that are not on its way here: {listed(missed)}",
                )
        if self._under_way:
            trains = counted(len(self._under_way), "trip")
            note(
                "assumed", file, f"of {trains} under way at the start, each begins at its next stop"
            )
        if behind := sum(len(runs) - 1 for runs in self._under_way.values()):
            note(
                "left out",
                file,
                f"{counted(behind, 'trip')} under way behind another with the same next stop",
            )
        if self._elsewhere:
            note(
                "left out",
                file,
                f"{counted(self._elsewhere, 'trip')} with no two stops on this track",
            )

    def _title(self, route: str) -> str:
        return self._routes[route].short_name or route

    def _runs_of(self, trip: Trip) -> Iterator[tuple[str, float]]:
        """Each that touches the window: its name, and what turns its times into the scenario's."""
        first_s, last_s = trip.times[0].leaves_s, trip.times[-1].arrives_s
        for day in sorted(trip.days):
            zero_s = (day - self._day).days * DAY_S - self._window.from_s
            earliest_s = -zero_s - (last_s - first_s)
            before_s = self._window.to_s - self._window.from_s - zero_s
            if not trip.headways and earliest_s <= first_s < before_s:
                yield trip.id, zero_s
            for from_s, to_s, every_s in dict.fromkeys(trip.headways):
                skipped = max(int(earliest_s - from_s) // every_s, 0)
                for start_s in range(
                    from_s + skipped * every_s, min(to_s, int(before_s) + 1), every_s
                ):
                    yield f"{trip.id} {clock_text(start_s)}", zero_s + start_s - first_s

    def _halts_of(self, trip: Trip) -> list[Halt]:
        stops = tuple(each.stop for each in trip.times)
        if stops not in self._halts:
            self._halts[stops] = self._ways.find(stops)
        matches = self._matches[trip.route]
        for stop in stops:
            matches.setdefault(stop, set())
        for halt in self._halts[stops]:
            matches[stops[halt.stop]].add(halt.mark.station)
        return self._halts[stops]

    def _add_train(self, run: _Run, enter_s: float) -> None:
        """Where a track has a normal direction, the wayside chooses the platform."""
        (_, name, trip, halts, shift_s), calls = run, []
        for halt in halts:
            edge, (_, arrives_s, leaves_s, is_timed) = (
                self._network.edges[halt.mark.leg.edge],
                trip.times[halt.stop],
            )
            keys: dict[str, Any] = {"station": halt.mark.station, "reverse": halt.turns_back}
            if halt is halts[0] or edge.direction is None:
                keys["track"] = edge.track
            if is_timed:
                keys["arrive_s"] = max(arrives_s + shift_s, 0)
            if halt is halts[0] or (is_timed and halt is not halts[-1]):
                keys["depart_s"] = leaves_s + shift_s
            calls.append(CallTable.model_construct(**keys))
        name, repeats = as_name(name) or "trip", count(2)
        unique = name
        while unique in self.trains:  # on the next day
            unique = f"{name} ({next(repeats)})"
        groups = (trip.route, self._title(trip.route), *[trip.id] * bool(trip.headways))
        direction = Direction(halts[0].mark.leg.sign).name.lower()
        self.trains[unique] = FeedTrain(unique, groups, enter_s, direction, calls)
        self._counts[trip.route] += 1
