"""Looks for the routes and the orders that give the least delay, starting from the present ones.

Each step changes one thing at a conflict that costs time: a train turns off, or the other goes
first. The cheapest choice so far is followed up next, even if it is no better than the last.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from heapq import heappop, heappush
from itertools import combinations, count
from typing import NamedTuple

from wayside._dispatching.planning.conflicts import Corridor, Key, Spacing, corridors
from wayside._dispatching.planning.forecast import Forecast
from wayside._dispatching.planning.runs import Run

#: It makes this many forecasts at most, and follows up this many conflicts of each.
_MOST_FORECASTS = 120
_MOST_CONFLICTS = 3

#: A conflict that costs less is left alone. Each change has to gain as much, so that plans settle.
_WORTH_S = 3.0

#: Gives the runs that turn off another between two distances.
Detours = Callable[[Run, int, int], Sequence[Run]]


class Choice(NamedTuple):
    """A run for each train, the orders that are chosen, and what comes of them."""

    runs: tuple[Run, ...]
    orders: Mapping[Key, int]
    forecast: Forecast


def search(
    runs: Sequence[Run], orders: Mapping[Key, int], spacing: Spacing, detours: Detours
) -> Choice:
    """The best that it finds. That is the given one, unless another is better."""
    between, numbers = cache(partial(corridors, spacing=spacing)), count()
    seen, reached = set[object](), list[tuple[float, int, Choice]]()
    best: tuple[float, int, Choice] | None = None
    todo: Iterator[tuple[tuple[Run, ...], Mapping[Key, int]]] = iter([(tuple(runs), orders)])
    while True:
        for trial, chosen in todo:
            key = (tuple(run.plans[0].route.legs for run in trial), frozenset(chosen.items()))
            if key in seen or len(seen) == _MOST_FORECASTS:
                continue
            seen.add(key)
            forecast = Forecast(
                trial, [c for pair in combinations(trial, 2) for c in between(*pair)], chosen
            )
            changes = sum(new is not old for new, old in zip(trial, runs, strict=True))
            changes += len(chosen.items() - orders.items())
            entry = (
                forecast.cost_s + _WORTH_S * changes,
                next(numbers),
                Choice(trial, chosen, forecast),
            )
            heappush(reached, entry)
            best = min(entry, best or entry)
        assert best
        if not reached or len(seen) == _MOST_FORECASTS:
            return best[2]
        todo = _changes(heappop(reached)[2], detours)


def _changes(
    choice: Choice, detours: Detours
) -> Iterator[tuple[tuple[Run, ...], Mapping[Key, int]]]:
    runs, orders, forecast = choice
    losses_s = forecast.losses_s
    costly: list[Corridor] = sorted(losses_s, key=losses_s.__getitem__, reverse=True)
    for corridor in (each for each in costly[:_MOST_CONFLICTS] if losses_s[each] >= _WORTH_S):
        if corridor.first is None and corridor in forecast.firsts:
            yield runs, {**orders, corridor.key: 1 - forecast.firsts[corridor]}
        for side in (1 - forecast.firsts.get(corridor, 0), forecast.firsts.get(corridor, 0)):
            old = corridor.runs[side]
            for new in detours(old, corridor.entries[side].from_mm, corridor.last_mm[side]):
                yield tuple(new if run is old else run for run in runs), orders
