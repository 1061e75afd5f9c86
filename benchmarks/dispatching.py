"""The dispatcher's total delay, beside the least that an exhaustive search finds.

Usage: python -m benchmarks.dispatching [SEED]

Each case is a single line with loops, and a few trains. The search tries every choice of tracks
with every order of the trains on each single section. It runs each on the whole bench, so it shares
no model with the planner. A train's delay at a stop counts from when it would get there alone.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise, permutations, product
from multiprocessing import Pool
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

import hil
from hil._scenario import temporary_scenario
from wayside._dispatching.planning import Planner
from wayside._dispatching.route_setting import RouteSetter
from wayside._dispatching.services import Service
from wayside.interlocking._plan import Kind, Lock

Table = dict[str, Any]
#: For each single section from west to east, the numbers of the trains in their order.
Orders = Sequence[Sequence[int]]

#: How many trains and loops each case has. Three trains with two loops take some 500 runs.
_SIZES = 4 * [(2, 2)] + 5 * [(3, 1)] + 3 * [(4, 1)]
_TRACKS = ("main", "loop")
_DURATION_S = 2400


class Case(NamedTuple):
    """A railway, and its trains as they are due."""

    network: Table
    trains: list[Table]
    loops: int


def draw_case(rng: Random, trains: int, loops: int) -> Case:
    """Trains come in at either end within four minutes. The slow ones call at every loop."""
    found = []
    for number, enter_s in enumerate(sorted(rng.sample(range(0, 241, 20), trains))):
        ends = ("West", "East")[:: rng.choice((1, -1))]
        is_slow = rng.random() < 0.5
        stations = [f"S{n}" for n in range(loops) if is_slow][:: 1 if ends[0] == "West" else -1]
        keys = {"id": f"T{number}", "enter_s": enter_s, "entry": f"{ends[0]} in"}
        keys |= {"max_kmh": 50 if is_slow else 100, "dwell_s": rng.choice((20, 60))}
        found.append(keys | {"calls": [*stations, ends[1]], "exit": f"{ends[1]} out"})
    return Case(_network([rng.randrange(1000, 3001, 250) for _ in range(loops + 1)]), found, loops)


def _network(lengths_m: list[int]) -> Table:
    edges, nodes, stations = list[Table](), list[Table](), list[Table]()

    def edge(name: str, start: str, to: str, length_m: int, kmh: int = 100) -> None:
        edges.append({"id": name, "from": start, "to": to, "length_m": length_m, "kmh": kmh})

    def points(name: str, toe: str, normal: str, reverse: str) -> None:
        legs = {"toe": toe, "normal": normal, "reverse": reverse}
        nodes.append({"id": name, "kind": "points", **legs})

    def station(name: str, *tracks: str) -> None:
        platforms = [{"track": track, "from_m": 200, "to_m": 400} for track in tracks]
        stations.append({"name": name, "platforms": platforms})

    for n, length_m in enumerate(lengths_m):
        edge(f"single {n}", f"W{n}", f"E{n}", length_m)
    for n in range(len(lengths_m) - 1):
        tracks = f"main {n}", f"loop {n}"
        for track, kmh in zip(tracks, (100, 60), strict=True):
            edge(track, f"E{n}", f"W{n + 1}", 600, kmh)
        points(f"E{n}", f"single {n}", *tracks)
        points(f"W{n + 1}", f"single {n + 1}", *tracks)
        station(f"S{n}", *tracks)
    last = len(lengths_m) - 1
    for end, node, single in (("West", "W0", "single 0"), ("East", f"E{last}", f"single {last}")):
        for way in ("in", "out"):
            edge(f"{end} {way}", node, f"{end} {way}", 600)
            nodes.append({"id": f"{end} {way}", "kind": "open"})
        points(node, single, f"{end} out", f"{end} in")
        station(end, f"{end} out")
    return {"edges": edges, "nodes": nodes, "stations": stations}


def arrivals_s(case: Case, trains: list[Table]) -> float:
    """The sum of the times of all the arrivals. It is infinite if one is missing."""
    document = {"duration_s": _DURATION_S, "network": case.network, "train": trains}
    with temporary_scenario(document) as file:
        summary = hil.run(file)
    times_s = [stop.time_s for train in summary.trains.values() for stop in train.arrivals]
    is_whole = len(times_s) == sum(len(train["calls"]) for train in trains)
    return sum(times_s) if is_whole and not summary.violations else math.inf


def choices(case: Case) -> Iterator[tuple[Orders, Sequence[Sequence[str]]]]:
    """Every order that could be run, with each choice of tracks that lets trains pass so."""
    numbers = range(len(case.trains))
    for orders in product(permutations(numbers), repeat=case.loops + 1):
        if all(_can_be(case, orders, *pair) for pair in combinations(numbers, 2)):
            at_loops = [_tracks_for(n, *both) for n, both in enumerate(pairwise(orders))]
            yield from ((orders, [*zip(*each, strict=True)]) for each in product(*at_loops))


def _can_be(case: Case, orders: Orders, early: int, late: int) -> bool:
    """Two trains from one end set out in their order, and two that face each other meet once."""
    is_first = [order.index(early) < order.index(late) for order in orders]
    along = is_first[:: 1 if case.trains[early]["entry"] == "West in" else -1]
    if case.trains[early]["entry"] == case.trains[late]["entry"]:
        return along[0]
    return along == sorted(along, reverse=True)


def _tracks_for(loop: int, west: Sequence[int], east: Sequence[int]) -> list[list[str]]:
    passing = [(a, b) for a, b in combinations(west, 2) if east.index(a) > east.index(b)]
    return [
        [f"{track} {loop}" for track in tracks]
        for tracks in product(_TRACKS, repeat=len(west))
        if all(tracks[a] != tracks[b] for a, b in passing)
    ]


def forced_s(case: Case, choice: tuple[Orders, Sequence[Sequence[str]]]) -> float:
    """As `arrivals_s`, with no planner: each train takes its tracks, and waits for its turn."""
    (orders, tracks), have_entered = choice, set[tuple[int, int]]()

    def singles(service: Service, locks: list[Lock]) -> list[int]:
        sections = (lock for lock in locks if lock.resource[0] is Kind.SECTION)
        names = (service.route.plan.route.piece_at(lock.to_mm - 1).track for lock in sections)
        return [int(name.split()[1]) for name in names if name.startswith("single")]

    def waits(setter: RouteSetter, service: Service, gate_mm: int) -> bool:
        for each in setter._services.values():
            have_entered.update((n, each.number) for n in singles(each, each.route.locks))
        return any(
            (n, other) not in have_entered
            for n in singles(service, service.route.plan.gates[gate_mm])
            for other in orders[n][: orders[n].index(service.number)]
        )

    with (
        patch.multiple(Planner, work=lambda *_: False, advise=lambda *_: None),
        patch.multiple(RouteSetter, _yields_at=waits, _would_starve=lambda *_: False),
    ):
        trains = zip(case.trains, tracks, strict=True)
        return arrivals_s(case, [train | {"via": list(via)} for train, via in trains])


def cases(seed: int) -> list[Case]:
    """The smallest first."""
    rng = Random(seed)
    return [draw_case(rng, *size) for size in _SIZES]


def main(seed: str = "2") -> None:
    """Print a row for each case, and the totals."""
    rows = []
    print("trains loops  runs  dispatcher   best")
    with Pool() as pool:
        for case in cases(int(seed)):
            alone_s = sum(arrivals_s(case, [train]) for train in case.trains)
            tried_s = pool.map(partial(forced_s, case), choices(case))
            rows.append((arrivals_s(case, case.trains) - alone_s, min(tried_s) - alone_s))
            sizes = f"{len(case.trains):6} {case.loops:5} {len(tried_s):5}"
            print(f"{sizes} {rows[-1][0]:9.0f} s {rows[-1][1]:4.0f} s", flush=True)
    ours_s, best_s = map(sum, zip(*rows, strict=True))
    print(f"in all: {ours_s:.0f} s beside {best_s:.0f} s, or {ours_s / best_s:.2f} times the best")


if __name__ == "__main__":
    main(*sys.argv[1:])
