"""What a train-second costs on a network of 2,000 edges, beside one of 50.

Usage: python -m benchmarks.network

Whole processes run in turn on one core, so reading the network is counted too.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomli_w

from benchmarks.processes import in_turn, run_command, train_seconds

_SMALL, _LARGE = 8, 333
_TRAINS_EACH_WAY = 20
_ROUNDS = 3


def write_network(file: Path, stations: int, calls: int) -> Path:
    """A double track, with a loop on each side at every station. Trains come in at both ends."""
    edges, nodes, trains = list[dict[str, Any]](), list[dict[str, Any]](), []
    platforms: dict[str, list[dict[str, Any]]] = {f"S{n}": [] for n in range(stations)}
    for way, names in (("up", [*platforms]), ("down", [*platforms][::-1])):
        for n, name in enumerate(names):
            before, after = f"{way} {n} in", f"{way} {n} out"
            link = {"from": f"{way} {n - 1} out", "to": before, "length_m": 1000}
            edges.append({"id": f"{way} {n}", "direction": "up", **link})
            tracks = {"normal": f"{way} {name} main", "reverse": f"{way} {name} loop"}
            for track, length_m in zip(tracks.values(), (500, 520), strict=True):
                edges.append({"id": track, "from": before, "to": after, "length_m": length_m})
                platforms[name].append({"track": track, "from_m": 150, "to_m": 350})
            nodes.append({"id": before, "kind": "points", "toe": f"{way} {n}", **tracks})
            nodes.append({"id": after, "kind": "points", "toe": f"{way} {n + 1}", **tracks})
        edges.append({"id": f"{way} {stations}", "from": after, "to": way, "length_m": 1000})
        nodes.append({"id": f"{way} -1 out", "kind": "open"})
        series = {"id": way, "count": _TRAINS_EACH_WAY, "every_s": 90}
        trains.append(series | {"entry": f"{way} -1 out", "calls": names[:calls]})
    listed = [{"name": name, "platforms": each} for name, each in platforms.items()]
    network = {"kmh": 80, "edges": edges, "nodes": nodes, "stations": listed}
    document = {"duration_s": 2400, "network": network, "train": trains}
    file.write_text(tomli_w.dumps(document), encoding="utf-8")
    return file


def main() -> None:
    """Print the ratios."""
    sizes = ((_SMALL, _SMALL), (_LARGE, _SMALL), (_LARGE, _LARGE))
    with TemporaryDirectory() as name:
        outs = [Path(name) / str(number) for number in range(len(sizes))]
        files = [
            write_network(o.with_suffix(".toml"), *s) for o, s in zip(outs, sizes, strict=True)
        ]
        costs = in_turn(list(map(run_command, files, outs)), _ROUNDS)
        small, same, whole = (
            each.seconds / train_seconds(out) for each, out in zip(costs, outs, strict=True)
        )
    print(f"50 edges: {1 / small:.0f} train-seconds a second")
    print(f"2,000 edges, with the same timetable: {same / small:.2f} times the cost of each")
    print(f"2,000 edges, with timetables over all of them: {whole / small:.2f} times")


if __name__ == "__main__":
    main()
