"""All the lineside equipment, wired to the wayside's boards."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from firmware_sim._firmware import MOST_LINES, HostLines
from firmware_sim._plant.lineside.circuits import Shunt
from firmware_sim._plant.lineside.crossing import CrossingGear, Road
from firmware_sim._plant.lineside.points import Machine
from firmware_sim._plant.train import Body
from railway._track import Layout, Lie, Route, Wiring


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

    def __init__(self, layout: Layout, before_change: Callable[[], None]) -> None:
        self._layout = layout
        self._wiring = wiring = Wiring(layout)
        self._before_change = before_change
        self._trains: dict[int, Body] = {}
        self._shunts: dict[int, Shunt] = {}
        self._all_clear = sum(map(wiring.circuit, range(len(layout.circuits))))
        self._failed = 0
        self._detected = 0
        self._machines = [Machine(points) for points in layout.network.points]
        self._points_lines = (1 << len(Lie) * len(self._machines)) - 1
        self._headings = [machine.nearest for machine in self._machines]
        self.boards = [
            HostLines(min(wiring.lines - first, MOST_LINES))
            for first in range(0, wiring.lines, MOST_LINES)
        ]
        wired = zip(layout.crossings, wiring.crossings, strict=True)
        self.crossings = [CrossingGear(*each, layout.line.length_mm) for each in wired]
        self._closures: list[tuple[int, int, int]] = []
        lies = tuple(machine.lie for machine in self._machines)
        self.track_state = TrackState(lies, {}, tuple(gear.road for gear in self.crossings))
        self._detect()

    def put_on(self, number: int, train: Body, under: Sequence[int]) -> None:
        """A train now stands on some segments."""
        self._trains[number] = train
        self.track_state = self.track_state._replace(
            ways=self.track_state.ways | {number: self._way(number, under)}
        )

    def take_off(self, number: int) -> None:
        """A train has gone."""
        del self._trains[number]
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
            occupied |= shunt.lines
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
        trains = self._trains.values()
        inputs = sum(gear.step(now_ms, step_ms, outputs, trains) for gear in self.crossings)
        roads = tuple(gear.road for gear in self.crossings)
        if roads != self.track_state.roads:
            self._before_change()
            for number, before in enumerate(self.track_state.roads):
                if before.warning_ms is not None and roads[number].warning_ms is None:
                    self._closures.append((number, before.warning_ms, now_ms))
            self.track_state = self.track_state._replace(roads=roads)
        return inputs

    def _throw(self, outputs: int, step_ms: int) -> None:
        for number, machine in enumerate(self._machines):
            normal, reverse = (bool(outputs & self._wiring.points(number, lie)) for lie in Lie)
            machine.drive(normal, reverse, step_ms)
        lies = tuple(machine.lie for machine in self._machines)
        headings = [machine.nearest for machine in self._machines]
        if lies != self.track_state.lies or headings != self._headings:
            self._before_change()
            self._headings, ways = headings, {}
            for number, way in self.track_state.ways.items():
                reached = way.index_at(round(1000 * self._trains[number].front_m) - 1)
                ways[number] = self._way(number, way.segments[: reached + 1])
            self.track_state = self.track_state._replace(lies=lies, ways=ways)
            self._detect()

    def _detect(self) -> None:
        self._detected = sum(
            self._wiring.points(number, machine.lie)
            for number, machine in enumerate(self._machines)
            if machine.lie is not None and machine.is_detected
        )

    def _way(self, number: int, come_by: Sequence[int]) -> Route:
        network, train, segments = self._layout.network, self._trains[number], list(come_by)
        while links := network.onward(segments[-1], train.direction):
            segments.append(links[self._headings[links[0].points] if links[1:] else 0].segment)
        way = self.track_state.ways.get(number)
        if way is None or way.segments != tuple(segments):
            way = Route(network, train.direction, segments)
            if self._layout.circuits:
                self._shunts[number] = Shunt(self._layout, self._wiring, train, way)
        return way
