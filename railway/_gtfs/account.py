"""What has become of each route and stop of a feed, in words for the user."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from railway._errors import InputError
from railway._gtfs.feed import Route, Stop
from railway._gtfs.stops import plain_name
from railway._gtfs.ways import Halt
from railway._tables import NoteKind, counted, listed, note


class Account:
    """It counts only the trips that run in the scenario's time."""

    def __init__(self, routes: Mapping[str, Route]) -> None:
        self._routes = routes
        #: By route: each stop, and the stations that it is matched to.
        self._matches: defaultdict[str, dict[Stop, set[str]]] = defaultdict(dict)
        self._elsewhere = 0
        #: By route.
        self.trains = Counter[str]()
        #: Trips under way at the start: those that run, and those that have no room.
        self.under_way = self.behind = 0

    def title(self, route: str) -> str:
        """The name by which passengers know it."""
        return self._routes[route].short_name or route

    def add_trip(self, route: str, stops: Sequence[Stop], halts: Sequence[Halt]) -> None:
        """With those of its stops that a train can call at."""
        matches = self._matches[route]
        self._elsewhere += not halts
        for stop in stops:
            matches.setdefault(stop, set())
        for halt in halts:
            matches[stops[halt.stop]].add(halt.mark.station)

    def check(self, file: Path, *, are_named: bool) -> None:
        """Refuse a route that is not on the track, if it was asked for or no other is there."""
        off = [route for route, stops in self._matches.items() if not any(stops.values())]
        if off and (are_named or len(off) == len(self._matches)):
            stops = listed(dict.fromkeys(stop.name for stop in self._matches[off[0]]))
            cause = f"no train can run between two stops of {self.title(off[0])!r} on this track: "
            raise InputError(file, "timetable", f"{cause}{stops}; see timetable.stops")

    def take_notes(self, file: Path) -> None:
        """`file` is the feed."""
        for route in self._matches:
            for kind, detail in self._of_a_route(route):
                note(kind, file, detail)
        if idle := [self.title(route) for route in self._routes if route not in self._matches]:
            note("left out", file, f"routes with no trip in the scenario's time: {listed(idle)}")
        if self.under_way:
            trips = counted(self.under_way, "trip")
            note("assumed", file, f"of {trips} under way, each begins at its next stop")
        for count, why in (
            (self.behind, "under way behind another with the same next stop"),
            (self._elsewhere, "with no two stops on this track"),
        ):
            if count:
                note("left out", file, f"{counted(count, 'trip')} {why}")

    def _of_a_route(self, route: str) -> Iterator[tuple[NoteKind, str]]:
        title, stops = repr(self.title(route)), self._matches[route]
        pairs = [(stop, station) for stop, names in stops.items() for station in sorted(names)]
        if not pairs:
            yield "left out", f"the route {title}: no train can run between two of its stops here"
            return
        trains, stations = counted(self.trains[route], "train"), dict.fromkeys(n for _, n in pairs)
        yield "read", f"{trains} of the route {title}, which calls at {listed(stations)}"
        if renamed := dict.fromkeys(
            f"{stop.name!r} is {station!r}"
            for stop, station in pairs
            if plain_name(station) not in map(plain_name, (stop.name, stop.parent_name))
        ):
            yield "assumed", f"on {title}, {', '.join(renamed)}"
        matched = {stop.name for stop, _ in pairs}
        if missed := dict.fromkeys(s.name or s.id for s in stops if s.name not in matched):
            yield "left out", f"stops of {title} that are not on its way here: {listed(missed)}"
