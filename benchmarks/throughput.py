"""railrig beside SUMO on one layout: whole processes, one core each, in turn, median of five.

Usage: python -m benchmarks.throughput [SCENARIO]

The scenario must be one level track with one speed limit. It needs the extra `benchmark`.
"""

import subprocess
import sys
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, ElementTree, SubElement, parse

from benchmarks.processes import Command, in_turn, run_command, train_seconds, write_metro
from hil._scenario import Scenario, load_scenario
from railway._units import KMH_PER_MPS

_ROUNDS = 5


def _tool(name: str) -> Path:
    """SUMO's own binary, and not the Python script that would start it."""
    spec = find_spec("sumo")
    if not spec or not spec.origin:
        raise SystemExit("this needs SUMO: pip install --editable '.[benchmark]'")
    return Path(spec.origin).parent / "bin" / name


def _add(parent: Element, tag: str, **keys: object) -> Element:
    return SubElement(parent, tag, {key.rstrip("_"): str(value) for key, value in keys.items()})


def _sumo_command(scenario: Scenario, folder: Path) -> Command:
    """The Rail model. An edge ends at each station, at a rail signal in moving-block mode."""
    assert scenario.layout.line_form
    line = scenario.layout.line_form.line
    cuts_m = sorted({0, line.length_mm / 1000, *(each.at_mm / 1000 for each in line.stations)})
    spans_m = list(pairwise(cuts_m))
    nodes, edges, routes = Element("nodes"), Element("edges"), Element("routes")
    for number, at_m in enumerate(cuts_m):
        _add(nodes, "node", id=number, x=at_m, y=0, type="rail_signal")
    speed = line.limits_kmh.at(0) / KMH_PER_MPS
    for n, (from_m, to_m) in enumerate(spans_m):
        _add(
            edges, "edge", id=n, from_=n, to=n + 1, speed=speed, allow="rail", length=to_m - from_m
        )
    for train in scenario.trains:
        stock, start_m = train.stock, train.start_mm / 1000
        sizes = {"length": stock.length_m, "maxSpeed": stock.max_kmh / KMH_PER_MPS}
        model = {"vClass": "rail", "carFollowModel": "Rail", "trainType": "RB425"}
        _add(routes, "vType", id=train.id, minGap=scenario.margin_mm / 1000, **sizes, **model)
        ahead = [n for n, (_, to_m) in enumerate(spans_m) if to_m > start_m]
        start = {"depart": train.enter_ms / 1000, "departPos": start_m - cuts_m[ahead[0]]}
        vehicle = _add(routes, "vehicle", id=train.id, type=train.id, **start)
        _add(vehicle, "route", edges=" ".join(map(str, ahead)))
        for call in train.calls:
            lane = f"{cuts_m.index(call.at_mm / 1000) - 1}_0"
            _add(vehicle, "stop", lane=lane, duration=call.dwell_ms / 1000)
    for root in (nodes, edges, routes):
        ElementTree(root).write(folder / f"{root.tag}.xml")
    convert = ("-n", "nodes.xml", "-e", "edges.xml", "-o", "net.xml", "--no-internal-links")
    quiet = ("--xml-validation", "never")
    subprocess.run(
        [_tool("netconvert"), *convert, *quiet], cwd=folder, check=True, capture_output=True
    )
    files = ("-n", folder / "net.xml", "-r", folder / "routes.xml", *quiet)
    times = ("--step-length", str(scenario.cycle_ms / 1000), "-e", str(scenario.duration_ms / 1000))
    return (_tool("sumo"), *files, *times, "--railsignal.moving-block", "--no-step-log", "-W")


def _sumo_work(command: Command, file: Path) -> tuple[float, float]:
    """Train-seconds and train-kilometres, from a run that is not timed."""
    outputs = ("--tripinfo-output", file, "--tripinfo-output.write-unfinished")
    subprocess.run([*command, *outputs], check=True, capture_output=True)
    trips = [trip.attrib for trip in parse(file).iter("tripinfo")]
    return sum(float(t["duration"]) for t in trips), sum(
        float(t["routeLength"]) for t in trips
    ) / 1000


def main(scenario: str | None = None) -> None:
    """Print each one's rate, and the ratio."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        file = Path(scenario) if scenario else write_metro(folder / "metro.toml")
        sumo = _sumo_command(load_scenario(file), folder)
        ours, theirs = in_turn([run_command(file, folder / "out"), sumo], _ROUNDS)
        our_s, (their_s, their_km) = (
            train_seconds(folder / "out"),
            _sumo_work(sumo, folder / "t.xml"),
        )
    print(f"railrig: {our_s:.0f} train-seconds in {ours.seconds:.2f} s, {ours.peak_mb:.0f} MB")
    print(f"SUMO: {their_s:.0f} train-seconds, {their_km:.0f} train-km, in {theirs.seconds:.2f} s")
    print(
        f"railrig runs at {our_s / ours.seconds / (their_s / theirs.seconds):.2f} times SUMO's rate"
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
