"""All the lineside equipment, wired to the wayside's boards."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from firmware_sim._firmware import MOST_LINES, HostLines
from firmware_sim._plant.lineside.circuits import Shunt
from firmware_sim._plant.lineside.crossing import Comer, CrossingGear, Road
from firmware_sim._plant.lineside.points import Machine
from firmware_sim._plant.lineside.ways import AHEAD_MM, led_on
from firmware_sim._plant.rails import Adhesion, rails_along
from firmware_sim._plant.train import Body, tail_m
from railway._track import Direction, Layout, Lie, Route, Wiring


class TrackState(NamedTuple):
    """The truth about the track, at one time."""

    #: The lie in which each points are locked, if any.
    lies: tuple[Lie | None, ...]
    #: For each train, the way that it has come, and on as the points lie.
    ways: dict[int, Route]
    #: For each level crossing.
    roads: tuple[Road, ...] = ()


class Lineside:
    """`before_change` is called before `track_state` is replaced."""

    def __init__(
        self, layout: Layout, before_change: Callable[[], None], adhesion: Sequence[Adhesion] = ()
    ) -> None:
        self._layout, self._adhesion = layout, adhesion
        self._wiring = wiring = Wiring(layout)
        self._before_change = before_change
        self._trains: dict[int, Body] = {}
        self._shunts: dict[int, Shunt] = {}
        self._all_clear = sum(map(wiring.circuit, range(len(layout.circuits))))
        self._failed = self._unshunted = 0
        self._detected = 0
        self._machines = [Machine(points) for points in layout.network.points]
        self._points_lines = (1 << len(Lie) * len(self._machines)) - 1
        self._headings = [machine.nearest for machine in self._machines]
        self.boards = [
            HostLines(min(wiring.lines - first, MOST_LINES))
            for first in range(0, wiring.lines, MOST_LINES)
        ]
        wired = zip(layout.crossings, wiring.crossings, strict=True)
        self.crossings = [CrossingGear(*each) for each in wired]
        self._comers: list[dict[int, list[Comer]]] = [{} for _ in self.crossings]
        self._closures: list[tuple[int, int, int]] = []
        lies = tuple(machine.lie for machine in self._machines)
        self.track_state = TrackState(lies, {}, tuple(gear.road for gear in self.crossings))
        self._detect()

    def put_on(self, number: int, train: Body, under: Route) -> None:
        """A train now stands on some track."""
        self._trains[number] = train
        way = led_on(under, self._headings, under.to_mm + 2 * AHEAD_MM)
        self._take_ways({number: way})

    def place(self, number: int) -> tuple[str | None, float]:
        """The track and the position of a train's front. On a line, no track is named."""
        way, front_m = self.track_state.ways[number], self._trains[number].front_m
        track, sign, zero_mm, _, _ = way.piece_at(1000 * front_m)
        return None if way.network.is_uniform else track, sign * (front_m - zero_mm / 1000)

    def reach(self, number: int, to_mm: int) -> None:
        """Have a train's way run well beyond a distance."""
        way = self.track_state.ways[number]
        if way.to_mm < to_mm + AHEAD_MM and not way.ends_at_buffers:
            self._before_change()
            self._take_ways({number: led_on(way, self._headings, to_mm + 2 * AHEAD_MM)})

    def take_off(self, number: int) -> None:
        """A train has gone."""
        del self._trains[number]
        for comers in self._comers:
            comers.pop(number, None)
        self._shunts.pop(number, None)
        ways = {other: way for other, way in self.track_state.ways.items() if other != number}
        self.track_state = self.track_state._replace(ways=ways)

    def set_faults(
        self, paces: Sequence[float], detected: Sequence[bool], failed_circuits: Iterable[int]
    ) -> None:
        """For each points, how fast they move and whether they show it; and the dead circuits."""
        for machine, pace, is_detected in zip(self._machines, paces, detected, strict=True):
            machine.pace, machine.is_detected = pace, is_detected
        self._failed = sum(map(self._wiring.circuit, set(failed_circuits)))
        self._detect()

    def set_unshunted(self, circuits: Iterable[int]) -> None:
        """Those that read as clear under a train."""
        self._unshunted = sum(map(self._wiring.circuit, set(circuits)))

    def is_in_touch(self, number: int) -> bool:
        """Whether a telegram through the track reaches a train now."""
        return number in self._shunts and self._shunts[number].is_in_touch(self._failed)

    def step(self, now_ms: int, step_ms: int) -> list[int]:
        """Follow the trains' move up to now. Returns those that have read a signal's balise."""
        outputs = 0
        for board in reversed(self.boards):
            outputs = outputs << board.lines | board.outputs
        if outputs & self._points_lines:
            self._throw(outputs, step_ms)
        readers, occupied = [], self._failed
        for number, shunt in self._shunts.items():
            if shunt.follow():
                readers.append(number)
            occupied |= shunt.lines & ~self._unshunted
        inputs = self._detected | self._all_clear & ~occupied
        if self.crossings:
            inputs |= self._work_crossings(now_ms, step_ms, outputs)
        for board in self.boards:
            board.advance(inputs, step_ms)
            inputs >>= board.lines
        return readers

    def closures(self, now_ms: int) -> list[tuple[int, int, int]]:
        """Each time that a crossing has warned: its number, from when, and until when."""
        still = enumerate(road.warning_ms for road in self.track_state.roads)
        return self._closures + [
            (n, from_ms, now_ms) for n, from_ms in still if from_ms is not None
        ]

    def _work_crossings(self, now_ms: int, step_ms: int, outputs: int) -> int:
        inputs = sum(
            gear.step(now_ms, step_ms, outputs, chain.from_iterable(comers.values()))
            for gear, comers in zip(self.crossings, self._comers, strict=True)
        )
        roads = tuple(gear.road for gear in self.crossings)
        if roads != self.track_state.roads:
            self._before_change()
            for number, before in enumerate(self.track_state.roads):
                if before.warning_ms is not None and roads[number].warning_ms is None:
                    self._closures.append((number, before.warning_ms, now_ms))
            self.track_state = self.track_state._replace(roads=roads)
        return inputs

    def _throw(self, outputs: int, step_ms: int) -> None:
        lies, turned, driven = list(self.track_state.lies), set(), outputs & self._points_lines
        while driven:
            number = (driven.bit_length() - 1) // len(Lie)
            normal, reverse = (self._wiring.points(number, lie) for lie in Lie)
            driven &= ~(normal | reverse)
            machine = self._machines[number]
            machine.drive(bool(outputs & normal), bool(outputs & reverse), step_ms)
            if machine.lie != lies[number]:
                lies[number] = machine.lie
                self._detected = self._detected & ~(normal | reverse) | self._shown(number)
            if machine.nearest != self._headings[number]:
                self._headings[number] = machine.nearest
                turned.add(number)
        if turned or tuple(lies) != self.track_state.lies:
            self._before_change()
            self.track_state = self.track_state._replace(lies=tuple(lies))
            self._take_ways(dict(self._ways_over(turned)))

    def _ways_over(self, points: set[int]) -> Iterator[tuple[int, Route]]:
        """The new way of each train that has yet to face any of some points."""
        for number, way in self.track_state.ways.items() if points else ():
            front_mm = round(1000 * self._trains[number].front_m)
            if any(
                p.points in points and p.is_facing and p.toe_mm >= front_mm for p in way.passages
            ):
                to_mm = max(way.to_mm, front_mm + 2 * AHEAD_MM)
                yield number, led_on(way.part(way.from_mm, front_mm), self._headings, to_mm)

    def _detect(self) -> None:
        self._detected = sum(map(self._shown, range(len(self._machines))))

    def _shown(self, number: int) -> int:
        machine = self._machines[number]
        is_shown = machine.lie is not None and machine.is_detected
        return self._wiring.points(number, machine.nearest) if is_shown else 0

    def _take_ways(self, ways: dict[int, Route]) -> None:
        self.track_state = self.track_state._replace(ways=self.track_state.ways | ways)
        for number, way in ways.items():
            train = self._trains[number]
            rest = way.part(round(1000 * tail_m(train)) - AHEAD_MM, way.to_mm)
            train.set_path(rest.path, rails_along(rest, self._adhesion))
            if self._layout.circuits:
                self._shunts[number] = Shunt(self._layout, self._wiring, train, rest)
            for comers in self._comers:
                comers.pop(number, None)
            for at_mm, sign, crossing in self._layout.crossings_along(rest):
                self._comers[crossing].setdefault(number, []).append(
                    Comer(train, at_mm, Direction(sign))
                )
