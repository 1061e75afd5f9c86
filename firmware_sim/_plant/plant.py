"""The whole physical railway: its trains, and the equipment by its line."""

from collections.abc import Callable, Sequence
from random import Random

from firmware_sim._plant.fleet import Fleet
from firmware_sim._plant.lineside import Lineside
from firmware_sim._plant.rails import Adhesion
from firmware_sim._plant.train import Body, PlantTrain
from railway._stock import Stock
from railway._track import Layout, Route


class Plant:
    """`before_change` is called before the lineside's `track_state` is replaced."""

    def __init__(
        self, layout: Layout, before_change: Callable[[], None], adhesion: Sequence[Adhesion] = ()
    ) -> None:
        self._layout = layout
        self._powered: dict[int, PlantTrain] = {}
        self._fleet = Fleet([])
        self.lineside = Lineside(layout, before_change, adhesion)
        #: The wayside's boards.
        self.boards = self.lineside.boards
        #: Those on the track, by number and in that order.
        self.trains: dict[int, Body] = {}

    def put_on(
        self, number: int, stock: Stock, front_m: float, under: Route, rng: Random, late_ms: int
    ) -> Body:
        """A train now stands on some track. Its board's outputs reach it `late_ms` late."""
        train = self._powered[number] = PlantTrain(stock, under.path, front_m, rng, late_ms)
        return self._add(number, train, under)

    def take_off(self, number: int) -> None:
        """A train has gone."""
        del self.trains[number]
        self._powered.pop(number, None)
        self.lineside.take_off(number)
        self._regroup()

    def part(self, number: int, rear_m: float) -> None:
        """A train leaves so much of itself behind."""
        self._powered[number].part(rear_m)

    def move(self, step_ms: int) -> bytes:
        """Move every train on. Returns their `TRUTH` as it was before the move."""
        return self._fleet.step(step_ms)

    def follow(self, now_ms: int, step_ms: int) -> list[int]:
        """Have the lineside follow that move. Returns the trains that read a signal's balise."""
        return self.lineside.step(now_ms, step_ms)

    def _add(self, number: int, train: Body, under: Route) -> Body:
        self.trains[number] = train
        self.lineside.put_on(number, train, under)
        self._regroup()
        return train

    def _regroup(self) -> None:
        self.trains = dict(sorted(self.trains.items()))
        self._fleet = Fleet([self._powered[number] for number in sorted(self._powered)])
