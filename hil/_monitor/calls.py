"""Which calls each train has really made. What it says of them is only checked."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat

import numpy as np

from hil._monitor.findings import Findings
from hil._recording import Block
from hil._rigs import Evidence
from hil._scenario import AT_A_STATION_M, Scenario, Train
from hil._summary import Arrival
from railway._timetable import NOT_ON_THE_WAY, Call, Purpose
from railway._track import Route

RULE = "stuck"
#: A train may leave this much too soon, since its clock is not the plant's.
_EARLY_MS = 2000


@dataclass
class _Stand:
    """A time at rest at a platform."""

    from_ms: int
    to_ms: int
    front_m: float


@dataclass
class _Visit:
    """One call of one train."""

    call: Call
    #: When a train that arrives at some time may leave.
    leaves_ms: Callable[[int], int]
    first_ms: float = math.inf
    #: The stand that counts, of those that are over, and the latest one.
    best: _Stand | None = None
    latest: _Stand | None = None
    #: The train has gone by, or is known to have missed it.
    is_settled: bool = False

    def stand(self, now_ms: int) -> _Stand | None:
        """Of those in which it has dwelt, or still may, the nearest to the mark."""

        def rank(stand: _Stand) -> tuple[bool, float]:
            counts = stand.to_ms >= now_ms or self.has_dwelt(stand)
            return not counts, abs(stand.front_m - self.call.at_mm / 1000)

        return min(filter(None, (self.best, self.latest)), key=rank, default=None)

    def has_dwelt(self, stand: _Stand) -> bool:
        return stand.to_ms >= self.leaves_ms(stand.from_ms) - _EARLY_MS


class CallWatch:
    """A call is made by standing near its mark, on a track with a platform, for the dwell."""

    def __init__(self, scenario: Scenario, evidence: Evidence, findings: Findings) -> None:
        self._evidence = evidence
        self._scenario = scenario
        self._findings = findings
        self._visits = [
            [list(self._visits_of(train, trip)) for trip in range(len(train.trips))]
            for train in scenario.trains
        ]
        #: By train: its trip, and when it was last seen.
        self._last: dict[int, tuple[int, int]] = {}

    def watch(self, block: Block, ways: dict[int, Route]) -> None:
        """Take the next block of the trace."""
        for rows in block.T:
            train, trip = self._scenario.trains[rows["train"][0]], int(rows["trip"][0])
            if trip != self._last.get(train.number, (trip,))[0]:
                for visit in self._visits[train.number][trip - 1]:
                    self._settle(train, visit, int(rows["time_ms"][0]))
            self._last[train.number] = trip, int(rows["time_ms"][-1])
            visits, placed = (
                self._visits[train.number][trip],
                self._evidence.trip_on(train.number, ways[train.number]),
            )
            for visit, call in zip(visits, placed.stops, strict=False):
                visit.call = call
            self._follow(train, visits, rows)

    def arrivals(self, number: int) -> list[Arrival]:
        """The calls that a train has made."""
        stands = ((call, stand) for call, stand in self._stands(number) if call.is_at_a_station)
        times_ms = chain(self._scenario.trains[number].arrivals_due_ms, repeat(None))
        return [
            Arrival(
                station=call.station,
                time_s=stand.from_ms / 1000,
                error_m=round(stand.front_m - call.at_mm / 1000, 3),
                due_s=None if due_ms is None else due_ms / 1000,
                delay_s=None if due_ms is None else (stand.from_ms - due_ms) / 1000,
                clock=self._scenario.clock(stand.from_ms / 1000),
            )
            for (call, stand), due_ms in zip(stands, times_ms, strict=False)
            if stand
        ]

    def first_missed(self, number: int) -> str | None:
        """The station of the first call that a train has not made, if there is any."""
        missed = [call for call, stand in self._stands(number) if not stand]
        if number not in self._evidence.left_ms:
            missed += (
                call
                for call in self._scenario.trains[number].calls[-1:]
                if call.purpose is Purpose.EXIT
            )
        return missed[0].station if missed else None

    def finish(self, end_ms: int, stalls: Mapping[int, str]) -> None:
        """The run is over. With `must_arrive`, each train has to have made all its calls.

        One that has parted cannot.
        """
        for number in range(len(self._visits)) if self._scenario.must_arrive else ():
            if number not in self._evidence.tails and (station := self.first_missed(number)):
                why = f", since it {stalls[number]}" if number in stalls else ""
                self._findings.add(RULE, end_ms, number, f"has not reached {station}{why}")

    def _visits_of(self, train: Train, trip: int) -> Iterator[_Visit]:
        for stop, call in enumerate(train.trips[trip].stops):
            if call.purpose is not Purpose.EXIT:
                yield _Visit(call, partial(self._scenario.leaves_ms, train, trip, stop))

    def _stands(self, number: int) -> Iterator[tuple[Call, _Stand | None]]:
        _, seen_ms = self._last.get(number, (0, 0))
        return ((each.call, each.stand(seen_ms)) for trip in self._visits[number] for each in trip)

    def _follow(self, train: Train, visits: list[_Visit], rows: Block) -> None:
        fronts_m = rows["front_m"]
        nearest_m, furthest_m = fronts_m.min(), fronts_m.max()
        claimed = np.where(rows["finished"], len(visits), rows["calls"])
        most_claimed = claimed.max()
        for place, visit in enumerate(visits):
            mark_m = visit.call.at_mm / 1000
            if furthest_m < mark_m - AT_A_STATION_M and most_claimed <= place:
                return
            if nearest_m <= mark_m + AT_A_STATION_M:
                self._note_stands(visit, rows)
            if visit.is_settled:
                continue
            is_short, is_past = (side * (fronts_m - mark_m) > AT_A_STATION_M for side in (-1, 1))
            is_false = (claimed > place) & (rows["time_ms"] < visit.first_ms)
            is_false &= is_short | ((rows["speed_mps"] == 0) & ~is_past)
            if is_false.any():
                row = rows[cycle := np.argmax(is_false)]
                says = "has finished" if row["finished"] else "is there"
                short = f"{mark_m - row['front_m']:.0f} m short"
                where = "elsewhere" if visit.call.at_mm == NOT_ON_THE_WAY else short
                why = f"it says that it {says}, {where}"
                self._miss(
                    train,
                    visit,
                    int(row["time_ms"]),
                    why if is_short[cycle] else "its track has none",
                )
            elif is_past.any():
                self._settle(train, visit, int(rows["time_ms"][np.argmax(is_past)]))

    def _note_stands(self, visit: _Visit, rows: Block) -> None:
        call, tracks = visit.call, self._scenario.layout.network.numbers
        is_there = np.abs(rows["front_m"] - call.at_mm / 1000) <= AT_A_STATION_M
        for first, last in _runs(is_there & (rows["speed_mps"] == 0)):
            if (
                not call.places
                and call.platforms
                and rows["track"][first] not in map(tracks.get, call.platforms)
            ):
                continue
            from_ms, to_ms = int(rows["time_ms"][first]), int(rows["time_ms"][last])
            if visit.latest and visit.latest.to_ms + self._scenario.cycle_ms == from_ms:
                visit.latest.to_ms = to_ms
            else:
                visit.first_ms, visit.best = min(visit.first_ms, from_ms), visit.stand(from_ms)
                visit.latest = _Stand(from_ms, to_ms, float(rows["front_m"][first]))

    def _settle(self, train: Train, visit: _Visit, time_ms: int) -> None:
        if visit.is_settled:
            return
        visit.is_settled, stand = True, visit.stand(time_ms)
        if stand is None:
            self._miss(train, visit, time_ms, f"it has not stood within {AT_A_STATION_M} m of it")
        elif not visit.has_dwelt(stand):
            stood_s = (stand.to_ms - stand.from_ms) / 1000
            detail = f"has left {visit.call.station} too soon, after {stood_s:g} s"
            self._findings.add(RULE, stand.to_ms, train.number, detail)

    def _miss(self, train: Train, visit: _Visit, time_ms: int, why: str) -> None:
        visit.is_settled = True
        detail = f"has missed the platform at {visit.call.station}: {why}"
        self._findings.add(RULE, time_ms, train.number, detail)


def _runs(flags: np.ndarray) -> Iterator[tuple[int, int]]:
    """The first and the last place of each unbroken run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True)
