"""Lines in the JSON format of TTOBench. Altitude and curvature are not read."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from railway._files.sections import Row, Sections
from railway._tables import ForeignTable, checked
from railway._track import Chainage, Profile, Station
from railway._units import KMH_PER_MPS

_Pair = Annotated[list[float], Field(min_length=2, max_length=2)]
_LengthUnit = Literal["m", "km"]
_FACTORS = {"m": 1.0, "km": 1000.0, "km/h": 1.0, "m/s": KMH_PER_MPS, "permil": 1.0}


class _Stops(ForeignTable):
    unit: _LengthUnit
    values: list[float] = Field(min_length=2)


class _LimitUnits(ForeignTable):
    position: _LengthUnit
    value: Literal["km/h", "m/s"] = Field(alias="velocity")


class _GradientUnits(ForeignTable):
    position: _LengthUnit
    value: Literal["permil"] = Field(alias="slope")


class _Limits(ForeignTable):
    units: _LimitUnits
    values: list[_Pair] = Field(min_length=1)


class _Gradients(ForeignTable):
    units: _GradientUnits
    values: list[_Pair]


class _File(ForeignTable):
    stops: _Stops
    limits: _Limits = Field(alias="speed limits")
    gradients: _Gradients | None = None


def ttobench_line(document: dict[str, Any], file: Path) -> Profile:
    """The line up to the last stop. The format names no stops, so they are numbered."""
    source = checked(_File, document, file)
    stops = [
        Row(f"stops.values[{number}]", position * _FACTORS[source.stops.unit])
        for number, position in enumerate(source.stops.values, start=1)
    ]
    limits = _rows("speed limits", source.limits)
    gradients = _rows("gradients", source.gradients) if source.gradients else []
    chainage = Chainage(stops[0].position_m)
    sections = Sections(file, chainage)
    stops_mm = sections.distances_mm(stops)
    return Profile(
        length_mm=stops_mm[-1],
        limits_kmh=sections.limits(limits, stops_mm[-1]),
        gradients_permille=sections.gradients(gradients, stops_mm[-1]),
        stations=tuple(Station(f"Stop {n}", at_mm) for n, at_mm in enumerate(stops_mm, start=1)),
        chainage=chainage,
    )


def _rows(key: str, table: _Limits | _Gradients) -> list[Row]:
    to_m, to_value = _FACTORS[table.units.position], _FACTORS[table.units.value]
    return [
        Row(f"{key}.values[{number}]", position * to_m, value * to_value)
        for number, (position, value) in enumerate(table.values, start=1)
    ]
