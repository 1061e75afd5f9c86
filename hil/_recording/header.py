"""What a recording says of its run, so that it can be read without the scenario."""

from enum import IntEnum
from importlib.metadata import version
from typing import Any

from firmware_sim._plant import Brake
from hil._scenario import Scenario
from onboard._controller import Cause, Mode
from railway._track import Chainage, Direction, Layout, LineForm


def describe(scenario: Scenario) -> dict[str, Any]:
    """The header for a run of a scenario."""
    layout = scenario.layout
    key_file, externals = scenario.radio.key_file, scenario.externals._asdict()
    return {
        "railrig": version("railrig"),
        "name": scenario.name,
        "seed": scenario.seed,
        "cycle_ms": scenario.cycle_ms,
        "start_time_s": scenario.written.start_time,
        **(_line(layout.line_form) if layout.line_form else _graph(layout)),
        "track_limits": [(*stretch, kmh) for stretch, kmh in layout.network.limits],
        "zones": [(zone.signalling.value, *zone[1:]) for zone in layout.zones],
        "crossings_mm": [crossing.at_mm for crossing in layout.crossings],
        "trains": [
            {"id": train.id, "length_m": train.stock.length_m, "max_kmh": train.stock.max_kmh}
            for train in scenario.trains
        ],
        "base_stations_m": [station.place[1] for station in scenario.radio.stations],
        "faults": [entry.fault.model_dump(exclude_none=True) for entry in scenario.faults],
        "key_file": str(key_file.absolute()) if key_file else None,
        "controllers": {role: external.name for role, external in externals.items() if external},
        "is_gravity": scenario.gravity is not None,
        "names": {"brake": _names(Brake), "mode": _names(Mode), "cause": _names(Cause)},
    }


def chainage_of(header: dict[str, Any]) -> Chainage:
    """What turns the recording's distances into positions."""
    if "line" not in header:
        return Chainage()
    return Chainage(header["line"]["origin_m"], Direction(header["line"]["direction"]))


def _line(form: LineForm) -> dict[str, Any]:
    line, tracks = form.line, form.network
    return {
        "line": {
            "length_mm": line.length_mm,
            "origin_m": line.chainage.origin_m,
            "direction": line.chainage.direction.value,
            "limits_kmh": list(line.limits_kmh),
            "gradients_permille": list(line.gradients_permille),
            "stations": [station[:4] for station in line.stations],
        },
        "tracks": [(track.id, track.low_mm, track.high_mm) for track in tracks.tracks],
        "points": [
            {"id": each.id, "at_mm": each.at_mm, "track": each.track, "branch": each.branch}
            for each in tracks.points
        ],
        "foulings": tracks.foulings,
    }


def _graph(layout: Layout) -> dict[str, Any]:
    network = layout.network
    return {
        "network": {
            "limits_kmh": [list(each.limits_kmh) for each in network.alignments],
            "gradients_permille": [list(each.gradients_permille) for each in network.alignments],
            "nodes": [(node.id, node.kind.value, node.sides) for node in network.nodes],
            "outside": [number for number, edge in enumerate(network.edges) if edge.is_outside],
            "stations": [(station.name, *station.stretch) for station in layout.stations],
            "crossings": [crossing.places for crossing in layout.crossings],
        },
        "tracks": [edge[:3] for edge in network.edges],
        "points": [{"id": each.id, "branches": each.branches} for each in network.points],
    }


def _names(codes: type[IntEnum]) -> list[str]:
    return [code.name.lower() for code in sorted(codes)]
