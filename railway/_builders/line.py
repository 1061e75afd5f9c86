"""A line that is built in Python, and the paths along it."""

import math
import pathlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

from railway._errors import InputError
from railway._timetable import Trip, find_route
from railway._track import Direction, Layout, Leg, Route
from railway._track import Path as TrainPath


class Line:
    """Track with its limits, gradients, stations and balises. Bad data raises `InputError`.

    Positions are metres from the line's start. `speed_limits` gives km/h and `gradients` gives ‰,
    each from a position on. `stations` gives each name its position. `tracks`, `points` and
    `gauntlets` take the tables of a scenario's `[[track]]`, `[[points]]` and `[[gauntlet]]`.
    """

    def __init__(
        self,
        length_m: float,
        speed_limits: Mapping[float, float],
        *,
        gradients: Mapping[float, float] | None = None,
        stations: Mapping[str, float] | None = None,
        balise_spacing_m: float = 500,
        tracks: Sequence[Mapping[str, object]] = (),
        points: Sequence[Mapping[str, object]] = (),
        gauntlets: Sequence[Mapping[str, object]] = (),
    ) -> None:
        # These bring pydantic, which is slow to import.
        from railway._files import LayoutFile, SignallingTable, load_layout
        from railway._tables import checked

        line = {
            "length_m": length_m,
            "speed_limits": _rows("speed_limits", speed_limits, "from_m", "kmh"),
            "gradients": _rows("gradients", gradients or {}, "from_m", "permille"),
            "stations": _rows("stations", stations or {}, "name", "at_m"),
            "balise_spacing_m": balise_spacing_m,
        }
        document = {"line": line, "track": [*tracks], "points": [*points], "gauntlet": [*gauntlets]}
        try:
            tables = checked(LayoutFile, document, "")
            self._layout = load_layout(tables, SignallingTable(), pathlib.Path())
        except InputError as error:
            raise InputError("", *error.args[1:]) from None

    def path(
        self,
        direction: Literal["up", "down"] = "up",
        *,
        track: str | None = None,
        via: Sequence[str] = (),
    ) -> "Path":
        """From the start of a track, or of the first one, over the tracks in `via`, to buffers."""
        from railway._tables import known

        if direction not in ("up", "down"):
            raise InputError("", "direction", f'must be "up" or "down", not {direction!r}')
        if isinstance(via, str):
            raise InputError("", "via", f"must be a list of tracks, such as [{via!r}]")
        network, way = self._layout.network, Direction[direction.upper()]
        name = network.edges[0].track if track is None else track
        first = known(name, network.tracks, "track", "", "track")
        wanted = tuple(known(name, network.tracks, "track", "", "via") for name in via)
        start = Route(network, [Leg(network.tracks[first][:: way.value][0], way.value)])
        route = find_route(start, Trip(way, (), wanted), 0)
        if route is None or not set(wanted) <= set(route.tracks):
            raise InputError("", "via", f"no path leads {direction} from {first!r} that way")
        return Path(self._layout, route)


class Path:
    """One way along a line, from `Line.path`. A place on it is a distance that grows ahead."""

    def __init__(self, _layout: Layout, _route: Route, /) -> None:
        self._layout, self._route = _layout, _route
        self._path = replace(_route.path, limits_kmh=_route.limits_kmh)

    @property
    def from_mm(self) -> int:
        """The distance at which it begins."""
        return self._route.from_mm

    @property
    def to_mm(self) -> int:
        """The distance at which it ends."""
        return self._route.to_mm

    @property
    def balises(self) -> list[tuple[int, int]]:
        """The id and the distance of each balise, in running order."""
        found = self._path.balises
        return [(each.id, each.at_mm) for each in found if self.from_mm < each.at_mm < self.to_mm]

    @property
    def stops(self) -> list[tuple[str, int]]:
        """Each station's name, and the distance at which a front stops there, in running order."""
        found = self._layout.stops_along(self._route)
        return [(each.name, at_mm) for at_mm, each in found if self.from_mm <= at_mm <= self.to_mm]

    def limit_kmh(self, at_mm: float) -> float:
        """The speed limit at a distance."""
        return self._path.limits_kmh.at(self._on_it(at_mm))

    def gradient_permille(self, at_mm: float) -> float:
        """The gradient at a distance. Uphill is positive."""
        return self._path.gradients_permille.at(self._on_it(at_mm))

    def _on_it(self, at_mm: float) -> int:
        if not self.from_mm <= at_mm <= self.to_mm:
            cause = f"must be from {self.from_mm} to {self.to_mm}, not {at_mm!r}"
            raise InputError("", "at_mm", cause)
        return math.floor(at_mm)


def layout_of(line: Line) -> Layout:
    """What the rest of railrig takes in place of a line."""
    if not isinstance(line, Line):
        raise InputError("", "line", f"must be a Line, not a {type(line).__name__}")
    return line._layout


def route_of(path: Path, layout: Layout) -> Route:
    """What the wayside takes in place of a path, which must be one of its own line."""
    path_of(path)
    if path._layout is not layout:
        raise InputError("", "path", "is a path of another line")
    return path._route


def path_of(path: Path) -> TrainPath:
    """What a train takes in place of a path."""
    if not isinstance(path, Path):
        raise InputError("", "path", f"must come from Line.path, and is a {type(path).__name__}")
    return path._path


def starts_at_points(path: Path) -> bool:
    """Whether other track lies behind its start."""
    route = path._route
    return bool(route.network.behind(route.legs[0]))


def _rows(name: str, given: object, key: str, value: str) -> list[dict[str, object]]:
    if not isinstance(given, Mapping):
        raise InputError("", f"line.{name}", f"must be a dictionary from {key} to {value}")
    rows = list(given.items())
    if all(isinstance(first, int | float) for first, _ in rows):
        rows.sort(key=lambda row: row[0])
    return [{key: first, value: second} for first, second in rows]
