"""The parts of OSRD's RailJSON, version 3, that railrig reads. Its units are m, m/s and ‰."""

from typing import Annotated, Any, Literal

from pydantic import Field

from railway._tables import ForeignTable, Name
from railway._track import MAX_EDGES, MAX_LENGTH_M, MAX_PERMILLE

_Id = Annotated[Name, Field(max_length=160)]
_Position = Annotated[float, Field(ge=-1, le=MAX_LENGTH_M)]
_Coordinates = Annotated[list[Annotated[float, Field(ge=-1e9, le=1e9)]], Field(min_length=2)]


class Span(ForeignTable):
    """A part of a track section."""

    begin: _Position
    end: _Position


class _Slope(Span):
    gradient: float = Field(ge=-MAX_PERMILLE, le=MAX_PERMILLE)


class _Drawing(ForeignTable):
    coordinates: list[_Coordinates] = []


class TrackSection(ForeignTable):
    """Its length is `length`. `geo` is only a drawing."""

    id: _Id
    length: float = Field(gt=0, le=MAX_LENGTH_M)
    slopes: list[_Slope] = []
    curves: list[Any] = []
    geo: _Drawing | None = None


class Port(ForeignTable):
    """An end of a track section, at a switch."""

    track: str
    endpoint: Literal["BEGIN", "END"]


class Switch(ForeignTable):
    """Any node at which sections meet."""

    id: _Id
    switch_type: str
    group_change_delay: float = Field(default=0, ge=0, le=600)
    ports: dict[str, Port] = Field(max_length=20)


class _Move(ForeignTable):
    src: str
    dst: str


class SwitchType(ForeignTable):
    """One that the file defines."""

    id: str
    groups: dict[str, list[_Move]]


class TrackRange(Span):
    """Where a limit or a voltage holds."""

    track: str
    applicable_directions: Literal["BOTH", "START_TO_STOP", "STOP_TO_START"] = "BOTH"


class SpeedSection(ForeignTable):
    """With no `speed_limit`, it has limits only for trains that carry some tag."""

    speed_limit: float | None = Field(default=None, gt=0)
    speed_limit_by_tag: dict[str, Any] = {}
    on_routes: list[str] | None = None
    track_ranges: list[TrackRange]


class _Electrification(ForeignTable):
    voltage: str
    track_ranges: list[TrackRange]


class Location(ForeignTable):
    """Of a signal, of buffers, or of a part of an operational point."""

    track: str
    position: _Position


class _Identifier(ForeignTable):
    name: str = ""


class _Extensions(ForeignTable):
    identifier: _Identifier | None = None


class OperationalPoint(ForeignTable):
    """A station. The format has moved its name from `extensions` to the top."""

    id: _Id
    name: str | None = None
    extensions: _Extensions | None = None
    parts: list[Location] = Field(max_length=1000)


class Infra(ForeignTable):
    """The top of the file."""

    track_sections: list[TrackSection] = Field(min_length=1, max_length=MAX_EDGES)
    switches: list[Switch] = []
    extended_switch_types: list[SwitchType] = []
    speed_sections: list[SpeedSection] = []
    operational_points: list[OperationalPoint] = []
    signals: list[Location] = []
    buffer_stops: list[Location] = []
    electrifications: list[_Electrification] = []
    routes: list[Any] = []
    detectors: list[Any] = []
    neutral_sections: list[Any] = []
    level_crossings: list[Any] = []
