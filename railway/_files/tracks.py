"""The `[[track]]`, `[[points]]` and `[[gauntlet]]` tables."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import Field

from railway._errors import InputError
from railway._tables import Kmh, Name, Place, Table, known
from railway._track import MAIN, Direction, Gauntlet, Profile, Stretch, Track, Tracks, Turnout
from railway._units import milli

MAX_TRACKS = 500
MAX_POINTS = 1000


class TrackTable(Table):
    """`[[track]]`. An end that is left out is the line's."""

    id: Name
    from_m: Place | None = None
    to_m: Place | None = None
    kmh: Kmh | None = None
    direction: Literal["up", "down"] | None = None


class PointsTable(Table):
    """`[[points]]`."""

    id: Name
    at_m: Place
    track: Name = MAIN
    branch: Name
    throw_s: float = Field(default=5, ge=0.1, le=600)
    length_m: float = Field(default=20, ge=1, le=1000)
    fouling_m: float = Field(default=50, ge=1, le=100_000)
    kmh: Kmh | None = None


class GauntletTable(Table):
    """`[[gauntlet]]`."""

    tracks: list[Name] = Field(min_length=2, max_length=2)
    from_m: Place
    to_m: Place


class TrackTables(Table):
    """With none of these, a line has the one track `main`."""

    track: list[TrackTable] = Field(default=[], max_length=MAX_TRACKS)
    points: list[PointsTable] = Field(default=[], max_length=MAX_POINTS)
    gauntlet: list[GauntletTable] = Field(default=[], max_length=MAX_POINTS)


def load_tracks(
    tables: TrackTables, line: Profile, beyond_mm: tuple[int, int], file: Path
) -> Tracks:
    """Refuses track that could not be built. `beyond_mm` of the line lie outside its two ends."""
    return _Builder(line, beyond_mm, file).build(tables)


class _Builder:
    def __init__(self, line: Profile, beyond_mm: tuple[int, int], file: Path) -> None:
        self._within_mm = beyond_mm[0], line.length_mm - beyond_mm[1]
        self._line = line
        self._file = file
        self._tracks: dict[str, Track] = {}
        self._points: dict[str, Turnout] = {}
        self._limits: list[tuple[Stretch, float]] = []

    def build(self, tables: TrackTables) -> Tracks:
        for number, track in enumerate(tables.track or [TrackTable(id=MAIN)], start=1):
            self._add_track(track, f"track[{number}]")
        for number, points in enumerate(tables.points, start=1):
            self._add_points(points, f"points[{number}]")
        keys = [f"gauntlet[{number + 1}]" for number in range(len(tables.gauntlet))]
        network = Tracks(
            self._line.length_mm,
            tuple(self._tracks.values()),
            tuple(self._points.values()),
            tuple(map(self._gauntlet, tables.gauntlet, keys)),
            tuple(self._limits),
        )
        for number, (table, built) in enumerate(zip(tables.points, network.points, strict=True), 1):
            if "fouling_m" in table.model_fields_set:  # the default gives way where it does not fit
                self._check_room(built.fouling, f"points[{number}].fouling_m", built.id)
            elif "length_m" in table.model_fields_set:
                blades = replace(built, fouling_mm=built.moving_mm).fouling
                self._check_room(blades, f"points[{number}].length_m", built.id)
        for gauntlet, key in zip(network.gauntlets, keys, strict=True):
            self._check_room(gauntlet, key, "")
        for number, station in enumerate(self._line.stations, start=1):
            for name in station.tracks:
                known(name, self._tracks, "track", self._file, f"line.stations[{number}].tracks")
        return network

    def _add_track(self, table: TrackTable, key: str) -> None:
        if table.id in self._tracks:
            raise InputError(self._file, f"{key}.id", f"{table.id!r} is used twice")
        position_m = self._line.chainage.position_m
        from_m = position_m(0) if table.from_m is None else table.from_m
        to_m = position_m(self._line.length_mm) if table.to_m is None else table.to_m
        low_mm, high_mm = self._line.extent_mm(from_m, to_m, self._file, key)
        # A track that comes to an open end of the line runs on beyond it.
        first_mm, last_mm = self._within_mm
        ends_mm = (
            low_mm * (low_mm != first_mm),
            self._line.length_mm if high_mm == last_mm else high_mm,
        )
        direction = Direction[table.direction.upper()] if table.direction else None
        self._tracks[table.id] = Track(table.id, *ends_mm, direction)
        if table.kmh:
            self._limits.append((Stretch(table.id, *ends_mm), table.kmh))

    def _add_points(self, table: PointsTable, key: str) -> None:
        file = self._file
        if table.id in self._points:
            raise InputError(file, f"{key}.id", f"{table.id!r} is used twice")
        track = self._tracks[known(table.track, self._tracks, "track", file, f"{key}.track")]
        branch = self._tracks[known(table.branch, self._tracks, "track", file, f"{key}.branch")]
        at_mm = self._line.place_mm(table.at_m, file, f"{key}.at_m")
        if at_mm not in (branch.low_mm, branch.high_mm):
            raise InputError(file, f"{key}.at_m", f"must be at an end of {self._extent(branch)}")
        if not track.low_mm < at_mm < track.high_mm:
            raise InputError(file, f"{key}.at_m", f"must lie within {self._extent(track)}")
        for other in self._points.values():
            if other.at_mm == at_mm and {other.track, other.branch} & {track.id, branch.id}:
                raise InputError(file, f"{key}.at_m", f"the points {other.id!r} are there already")
        if table.fouling_m < table.length_m:
            raise InputError(file, f"{key}.fouling_m", "must be at least length_m")
        facing = Direction.UP if at_mm == branch.low_mm else Direction.DOWN
        sizes = (milli(table.length_m), milli(table.fouling_m), milli(table.throw_s))
        points = self._points[table.id] = Turnout(
            table.id, at_mm, track.id, branch.id, facing, *sizes
        )
        if table.kmh:
            self._limits.append((Stretch(branch.id, *points.fouling[1:]), table.kmh))

    def _gauntlet(self, table: GauntletTable, key: str) -> Gauntlet:
        one, other = (
            known(name, self._tracks, "track", self._file, f"{key}.tracks") for name in table.tracks
        )
        if one == other:
            raise InputError(self._file, f"{key}.tracks", "must be two different tracks")
        return Gauntlet(
            (one, other), *self._line.extent_mm(table.from_m, table.to_m, self._file, key)
        )

    def _check_room(self, fouling: Gauntlet, key: str, own_points: str) -> None:
        for track in (self._tracks[name] for name in fouling.tracks):
            if fouling.low_mm < track.low_mm or fouling.high_mm > track.high_mm:
                raise InputError(self._file, key, f"reaches beyond {self._extent(track)}")
        for points in self._points.values():
            is_within = fouling.low_mm <= points.at_mm <= fouling.high_mm
            if (
                is_within
                and points.id != own_points
                and {points.track, points.branch} & {*fouling.tracks}
            ):
                raise InputError(self._file, key, f"reaches over the points {points.id!r}")

    def _extent(self, track: Track) -> str:
        ends_m = map(self._line.chainage.position_m, (track.low_mm, track.high_mm))
        return "{!r}, which runs from {:.10g} m to {:.10g} m".format(track.id, *ends_m)
