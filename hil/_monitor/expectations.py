"""Holds a run against what its scenario expects."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from firmware_sim._plant import Brake
from hil._monitor.calls import CallWatch
from hil._recording import Block
from hil._scenario import Scenario
from hil._scenario import expectations as kinds
from hil._scenario.expectations import Expected
from hil._summary import Closure, Expectation, TrainSummary, Violation
from onboard._controller import UNKNOWN
from railway._track import Route
from railway._units import milli

_TRACED = (
    *(kinds.Stands, kinds.StaysShortOf, kinds.Reaches, kinds.LocatesWithin),
    *(kinds.EmergencyBrake, kinds.Takes),
)


class Expectations:
    """It must be shown every block of the trace."""

    def __init__(self, scenario: Scenario, calls: CallWatch) -> None:
        self._calls = calls
        self._scenario = scenario
        self._ids = [train.id for train in scenario.trains]
        self._traced = [
            (place, each)
            for place, each in enumerate(scenario.expectations)
            if isinstance(each.table, _TRACED)
        ]
        #: By the place of an expectation and a train: when it first moved, was lost, or was there.
        self._first_s: dict[tuple[int, int], float] = {}
        self._end_s = 0.0

    def watch(self, block: Block, ways: dict[int, Route]) -> None:
        """Take the next block."""
        self._end_s = (int(block["time_ms"][-1, 0]) + self._scenario.cycle_ms) / 1000
        for place, each in self._traced:
            for rows in block.T[np.isin(block["train"][0], each.trains)]:
                if (
                    times_ms := rows["time_ms"][self._is_seen(each, rows, ways[rows["train"][0]])]
                ).size:
                    self._first_s.setdefault((place, int(rows["train"][0])), times_ms[0] / 1000)

    def marked(self, violation: Violation) -> Violation:
        """The violation, saying whether it is expected."""
        is_expected = any(self._is_it(each, violation) for each in self._scenario.expectations)
        return replace(violation, expected=is_expected)

    def judged(
        self, results: Sequence[TrainSummary], found: list[Violation], closures: list[Closure]
    ) -> list[Expectation]:
        """Each expectation, at the end of the run."""
        judged = []
        for place, each in enumerate(self._scenario.expectations):
            if isinstance(each.table, kinds.Occurs):
                misses = [] if any(self._is_it(each, v) for v in found) else ["it never occurs"]
            elif isinstance(each.table, kinds.RoadOpen):
                misses = list(self._closed(each.table, closures))
            else:
                misses = [
                    f"{self._ids[number]} {miss}"
                    for number in each.trains
                    for miss in self._misses(place, each.table, number, results[number])
                ]
            name, detail = each.table.name or _name(each.table), "; ".join(misses[:10])
            judged.append(Expectation(name=name, met=not misses, detail=detail))
        return judged

    def _closed(self, table: kinds.RoadOpen, closures: list[Closure]) -> Iterator[str]:
        if self._end_s < table.to_s:
            yield f"no train is left to judge it by after {self._end_s:g} s"
        for each in closures:
            if each.from_s <= table.to_s and table.from_s < each.to_s:
                yield f"the one at {each.at_m:g} m warns from {each.from_s:g} s to {each.to_s:g} s"

    def _is_seen(self, expected: Expected, rows: Block, way: Route) -> Any:
        """A place is judged on a train's first trip."""
        time_ms, table = rows["time_ms"], expected.table
        if isinstance(table, kinds.Stands):
            from_ms = milli(table.from_s) - milli(table.from_s) % self._scenario.cycle_ms
            is_then = (time_ms >= from_ms) & (time_ms <= milli(table.to_s))
            return is_then & (rows["speed_mps"] != 0)
        if isinstance(table, kinds.LocatesWithin):
            is_wide = rows["front_max_mm"] / 2000 - rows["front_min_mm"] / 2000 > table.error_m
            return (rows["speed_mps"] != 0) & (is_wide | (rows["front_min_mm"] == UNKNOWN))
        if isinstance(table, kinds.EmergencyBrake):
            return (rows["brake"] == Brake.EMERGENCY) & (rows["speed_mps"] != 0)
        if isinstance(table, kinds.Takes):
            return rows["track"] == self._scenario.layout.network.numbers[table.track]
        assert expected.place
        start_mm = self._scenario.trains[rows["train"][0]].start_mm
        at_mm = min((mm for mm, _ in way.abreast(expected.place) if mm > start_mm), default=np.inf)
        return (rows["trip"] == 0) & (rows["front_m"] >= at_mm / 1000)

    def _misses(
        self, place: int, table: kinds.Expect, number: int, result: TrainSummary
    ) -> Iterator[str]:
        station = getattr(table, "station", None)
        arrivals = [each for each in result.arrivals if station in (None, each.station)]
        first_s = self._first_s.get((place, number))
        if result.entered_s is None:
            yield "was never put on the track"
        elif isinstance(table, kinds.StaysShortOf):
            if first_s is not None and (table.until_s is None or first_s < table.until_s):
                yield f"is there at {first_s:g} s"
        elif isinstance(table, kinds.Reaches):
            if first_s is None or (table.by_s is not None and first_s > table.by_s):
                yield "never gets there" if first_s is None else f"is there at {first_s:g} s"
        elif isinstance(table, kinds.EmergencyBrake):
            if first_s is None or (table.by_s is not None and first_s > table.by_s):
                yield "never applies it" if first_s is None else f"applies it at {first_s:g} s"
        elif isinstance(table, kinds.Takes) and first_s is None:
            yield "never runs over it"
        elif isinstance(table, kinds.LocatesWithin) and first_s is not None:
            yield f"shows no interval that narrow at {first_s:g} s"
        elif isinstance(table, kinds.Stands):
            if first_s is not None:
                yield f"moves at {first_s:g} s"
            elif result.entered_s > table.from_s or (result.left_s or self._end_s) < table.to_s:
                yield "is not on the track for all of that time"
        elif isinstance(table, kinds.NoEmergencyBrake) and result.emergency_brakes:
            yield f"has had {result.emergency_brakes}"
        elif isinstance(table, kinds.Arrives):
            missed = None if station else self._calls.first_missed(number)
            if missed or not arrivals:
                yield f"has not reached {missed or station}"
            elif (
                table.by_s is not None
                and (last := arrivals[0 if station else -1]).time_s > table.by_s
            ):
                yield f"arrives at {last.time_s:g} s"
        elif isinstance(table, kinds.StopsWithin):
            if not arrivals:
                yield "has made no such stop"
            for each in arrivals:
                if abs(each.error_m) > table.error_m:
                    yield f"stops {each.error_m:+.2f} m off at {each.station}"

    def _is_it(self, expected: Expected, violation: Violation) -> bool:
        table = expected.table
        if not isinstance(table, kinds.Occurs) or table.rule != violation.kind:
            return False
        return not table.train or violation.train in (self._ids[n] for n in expected.trains)


def _name(table: kinds.Expect) -> str:
    who = table.train or "every train"
    at = f" at {station}" if (station := getattr(table, "station", None)) else ""
    match table:
        case kinds.Arrives(by_s=by_s):
            return f"{who} arrives{at}" + ("" if by_s is None else f" by {by_s:g} s")
        case kinds.StopsWithin():
            return f"{who} stops within {table.error_m:g} m{at}"
        case kinds.LocatesWithin():
            return f"{who} locates itself within {table.error_m:g} m"
        case kinds.Stands():
            return f"{who} stands from {table.from_s:g} s to {table.to_s:g} s"
        case kinds.StaysShortOf(until_s=until_s):
            until = "" if until_s is None else f" until {until_s:g} s"
            return f"{who} stays short of {table.at_m:.10g} m{until}"
        case kinds.Reaches(by_s=by_s):
            return f"{who} reaches {table.at_m:.10g} m" + (
                "" if by_s is None else f" by {by_s:g} s"
            )
        case kinds.EmergencyBrake(by_s=by_s):
            return f"{who} applies its emergency brake" + (
                "" if by_s is None else f" by {by_s:g} s"
            )
        case kinds.Takes():
            return f"{who} takes the track {table.track}"
        case kinds.RoadOpen():
            return f"the road is open from {table.from_s:g} s to {table.to_s:g} s"
        case kinds.Occurs():
            return f"{table.train or 'a train'} breaks the rule {table.rule}"
    return f"{who} needs no emergency brake"
