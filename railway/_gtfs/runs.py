"""The runs of a feed's trips that fall in a scenario's time."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

from railway._files import CallTable
from railway._gtfs.account import Account
from railway._gtfs.feed import Stop, Trip
from railway._gtfs.ways import Halt, Mark, WayFinder
from railway._tables import DAY_S, as_name, clock_text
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
        account: Account,
    ) -> None:
        self._day, self._window, self._network = day, window, layout.network
        self._ways, self._account = ways, account
        self.trains: dict[str, FeedTrain] = {}
        #: Those on which any trip runs, wherever and whenever.
        self.days: set[datetime.date] = set()
        self._halts: dict[tuple[Stop, ...], list[Halt]] = {}
        self._under_way: defaultdict[Mark, list[_Run]] = defaultdict(list)

    def add(self, trip: Trip) -> None:
        """Make a train of each of its runs that has two stops on the layout still ahead."""
        self.days.update(trip.days)
        for name, shift_s in self._runs_of(trip):
            if len(self.trains) > self._window.most_trains:
                return
            halts = self._halts_of(trip)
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
            self._account.under_way += 1
            self._account.behind += len(runs) - 1

    def _runs_of(self, trip: Trip) -> Iterator[tuple[str, float]]:
        """Each that touches the window: its name, and what turns its times into the scenario's."""
        first_s, last_s = trip.starts_s, trip.times[-1].arrives_s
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
        self._account.add_trip(trip.route, stops, self._halts[stops])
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
        groups = (trip.route, self._account.title(trip.route), *[trip.id] * bool(trip.headways))
        direction = Direction(halts[0].mark.leg.sign).name.lower()
        self.trains[unique] = FeedTrain(unique, groups, enter_s, direction, calls)
        self._account.trains[trip.route] += 1
