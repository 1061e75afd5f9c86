"""Small tracks for tests."""

import tomllib
from pathlib import Path

from railway._files import LayoutFile, SignallingTable, load_layout
from railway._track import (
    MAIN,
    Direction,
    Layout,
    Leg,
    LineForm,
    Profile,
    Route,
    Steps,
    Track,
    Tracks,
    along_a_line,
)

UP, DOWN = Direction.UP, Direction.DOWN


def plain_path(length_m=10_000, limits=((0, 100),), gradients=((0, 0),), balise_spacing_m=500):
    def steps(rows):
        return Steps.of((round(at_m * 1000), value) for at_m, value in rows)

    line = Profile(length_m * 1000, steps(limits), steps(gradients))
    return along_a_line(line, balise_spacing_m * 1000).path(1)


def plain_layout(length_m=10_000):
    line = Profile(length_m * 1000, Steps.of([(0, 100)]), Steps.of([(0, 0)]))
    return Layout.of(
        LineForm(line, Tracks(line.length_mm, (Track(MAIN, 0, line.length_mm),)), 500_000)
    )


def route(layout, direction, edges):
    """Over some edges, by their numbers, that are all run in one direction."""
    return Route(layout.network, [Leg(edge, direction.value) for edge in edges])


def layout(text):
    """Some tables, on a level line of 10 km."""
    line = {"length_m": 10_000, "speed_limits": [{"from_m": 0, "kmh": 100}]}
    tables = LayoutFile.model_validate({"line": line, **tomllib.loads(text)})
    return load_layout(tables, SignallingTable(), Path())


def graph(table):
    """From a `[network]`."""
    return load_layout(LayoutFile.model_validate({"network": table}), SignallingTable(), Path())


#: Points 0 and 1 are the two ends of a loop. They foul for 50 m, and move over the first 20.
LOOP = layout("""
track = [{ id = "main" }, { id = "loop", from_m = 4000, to_m = 5000, kmh = 40 }]
points = [{ id = "A", at_m = 4000, branch = "loop" }, { id = "B", at_m = 5000, branch = "loop" }]
""")


#: As keywords of `railway.Line`: a loop from 4 to 5 km, whose points foul for 50 m.
LOOP_TABLES = {
    "tracks": [{"id": "main"}, {"id": "loop", "from_m": 4000, "to_m": 5000, "kmh": 40}],
    "points": [
        {"id": "west", "at_m": 4000, "branch": "loop"},
        {"id": "east", "at_m": 5000, "branch": "loop"},
    ],
}
