"""What importing a file costs: at ten times the size, and for a map beside osmium alone.

Usage: python -m benchmarks.importers [MAP]

Each is a whole process that checks a scenario, less one that only starts up.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import tomli_w

from benchmarks.processes import RAILRIG, Command, Cost, in_turn

_ROUNDS = 3
_TRAIN = [{"id": "T", "start_m": 200}]

_OSMIUM = """import osmium, sys
found = {}
for each in osmium.FileProcessor(sys.argv[1]) if sys.argv[1:] else ():
    nodes = [node.ref for node in each.nodes] if each.is_way() else []
    parts = (each.lat, each.lon) if each.is_node() else nodes
    found[each.type_str(), each.id] = parts, dict(each.tags)
"""

_Scenario = dict[str, Any]


def _line(**keys: object) -> dict[str, object]:
    return {"length_m": 2_000_000, "speed_limits": [{"from_m": 0, "kmh": 80}], **keys}


def _osm(file: Path, loops: int) -> _Scenario:
    """A single track with a passing loop every 2 km, and a node every 50 m."""
    nodes, ways = [], []
    for loop in range(loops):
        main, side = range(100 * loop + 1, 100 * loop + 41), range(100 * loop + 51, 100 * loop + 60)
        for number, step in (
            *zip(main, range(40), strict=True),
            *zip(side, range(11, 20), strict=True),
        ):
            place = f'lat="{5e-5 * (number in side):.5f}" lon="{(40 * loop + step) * 4.5e-4:.5f}"'
            stop = f'<tag k="railway" v="stop"/><tag k="name" v="S{loop}"/>' * (step == 15)
            nodes.append(f'<node id="{number}" {place}>{stop}</node>')
        for way, refs in enumerate(([*main, main[0] + 100], [main[10], *side, main[20]]), start=1):
            listed = "".join(f'<nd ref="{ref}"/>' for ref in refs)
            ways.append(f'<way id="{2 * loop + way}">{listed}<tag k="railway" v="rail"/></way>')
    file.write_text("\n".join(['<osm version="0.6">', *nodes, *ways, "</osm>"]), encoding="utf-8")
    return {"network": {"import": file.name}}


def _railjson(file: Path, loops: int) -> _Scenario:
    """The same railway."""
    names = [f"{kind} {loop}" for loop in range(loops + 1) for kind in ("line", "main", "side")]
    switches = [
        {
            "id": f"{end} {loop}",
            "switch_type": "point_switch",
            "ports": {
                "A": {"track": f"line {loop + (end == 'END')}", "endpoint": toe},
                "B1": {"track": f"main {loop}", "endpoint": end},
                "B2": {"track": f"side {loop}", "endpoint": end},
            },
        }
        for loop in range(loops)
        for end, toe in (("BEGIN", "END"), ("END", "BEGIN"))
    ]
    sections = [{"id": name, "length": 1000} for name in names[:-2]]
    infra = {"version": "3.4.12", "track_sections": sections, "switches": switches}
    file.write_text(json.dumps(infra), encoding="utf-8")
    return {"network": {"import": file.name}}


def _gtfs(file: Path, trips: int) -> _Scenario:
    """Trips of 20 stops each, spread over a day. Those of one minute are run."""
    times = (
        f"{trip},{stop},S{stop},{minute // 60}:{minute % 60:02}:00"
        for trip in range(trips)
        for stop in range(20)
        for minute in [1440 * trip // trips + 2 * stop]
    )
    tables = {
        "routes": ["route_id,route_type", "R,1"],
        "stops": ["stop_id", *(f"S{stop}" for stop in range(20))],
        "calendar_dates": ["service_id,date,exception_type", "D,20260302,1"],
        "trips": ["route_id,service_id,trip_id", *(f"R,D,{trip}" for trip in range(trips))],
        "stop_times": ["trip_id,stop_sequence,stop_id,departure_time", *times],
    }
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, rows in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(rows))
    stations = [{"name": f"S{stop}", "at_m": 500 + 1000 * stop} for stop in range(20)]
    return {
        "line": _line(stations=stations),
        "timetable": {"import": file.name, "date": "20260302"},
    }


def _csv(file: Path, rows: int) -> _Scenario:
    lines = (f"{row // 100}+{10 * (row % 100):03};{row % 7},5" for row in range(rows))
    file.write_text("\n".join(["Chainage;Slope (‰)", *lines]), encoding="utf-8")
    return {"line": _line(gradients_csv=file.name), "train": _TRAIN}


def _toml(_: Path, rows: int) -> _Scenario:
    gradients = [{"from_m": 3 * row, "permille": row % 7} for row in range(rows)]
    return {"line": _line(gradients=gradients), "train": _TRAIN}


#: For each kind of file: its name, what writes it, and its usual size.
_KINDS: dict[str, tuple[str, Callable[[Path, int], _Scenario], int]] = {
    "OpenStreetMap, 900 edges": ("map.osm", _osm, 300),
    "RailJSON, 900 edges": ("infra.json", _railjson, 300),
    "GTFS, 200,000 stop times": ("feed.zip", _gtfs, 10_000),
    "CSV, 10,000 rows": ("table.csv", _csv, 10_000),
    "A scenario, 40,000 gradients": ("none", _toml, 40_000),
}


def _check(file: Path, scenario: _Scenario) -> Command:
    file.write_text(tomli_w.dumps({"duration_s": 60} | scenario), encoding="utf-8")
    return (*RAILRIG, "check", file)


def _sizes(
    folder: Path, name: str, write: Callable[[Path, int], _Scenario], usual: int
) -> list[Cost]:
    sizes = (2, usual, 10 * usual)
    commands = [_check(folder / f"{n}.toml", write(folder / f"{n}-{name}", n)) for n in sizes]
    least, *costs = in_turn(commands, _ROUNDS)
    return [Cost(each.seconds - least.seconds, each.peak_mb - least.peak_mb) for each in costs]


def _beside_osmium(folder: Path, file: Path) -> None:
    ours = _check(folder / "map.toml", {"network": {"import": str(file.absolute())}})
    least = _check(folder / "least.toml", _osm(folder / "least.osm", 2))
    python = (sys.executable, "-c", _OSMIUM)
    costs = [
        each.seconds for each in in_turn([ours, least, (*python, file), python], 2 * _ROUNDS + 1)
    ]
    ours_s, theirs_s = costs[0] - costs[1], costs[2] - costs[3]
    print(
        f"{file.name}: {ours_s:.2f} s, or {ours_s / theirs_s:.1f} times osmium's {theirs_s:.2f} s"
    )


def main() -> None:
    """Print the ratios."""
    with TemporaryDirectory() as name:
        if sys.argv[1:]:
            _beside_osmium(Path(name), Path(sys.argv[1]))
            return
        for title, kind in _KINDS.items():
            usual, large = _sizes(Path(name), *kind)
            time, memory = large.seconds / usual.seconds, large.peak_mb / usual.peak_mb
            print(f"{title}: {usual.seconds:.2f} s and {usual.peak_mb:.0f} MB")
            print(f"  at ten times the size: {time:.1f} times the time, {memory:.1f} the memory")


if __name__ == "__main__":
    main()
