"""The brief for a gravity railway, and the `[gravity]` table of a scenario that runs one."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import Field

from railway._errors import InputError
from railway._gravity.brief import Brief, Constraint
from railway._gravity.line import Car, GravityLine, Section
from railway._tables import Name, Table, read_versioned
from railway._units import KMH_PER_MPS

FORMAT = 1
_MOST_LENGTH_M = 5000

_Position = Annotated[float, Field(ge=0, le=2 * _MOST_LENGTH_M)]
_Height = Annotated[float, Field(ge=0, le=200)]
_Kmh = Annotated[float, Field(ge=11, le=200)]


class _Resistance(Table):
    area_m2: float = Field(default=4.8, gt=0, le=100)
    drag_coefficient: float = Field(default=1.0, ge=0, le=5)
    rolling: float = Field(default=0.015, ge=0.001, le=0.1)


class _Vehicle(_Resistance):
    cars: int = Field(default=1, ge=1, le=20)
    car_kg: float = Field(default=3780, ge=100, le=1e6)
    load_kg: float = Field(default=780, ge=0, le=1e6)
    car_length_m: float = Field(default=5, ge=1, le=30)


class _Obstacle(Table):
    at_m: _Position
    length_m: _Position = 0
    height_m: _Height = 0
    headroom_m: _Height = 200


class _Limit(Table):
    from_m: _Position
    to_m: _Position
    kmh: _Kmh


class BriefFile(Table):
    """The top of a brief."""

    format: int = FORMAT
    name: Name | None = None
    length_m: float = Field(ge=50, le=_MOST_LENGTH_M)
    start_height_m: _Height = 0
    end_height_m: _Height = 0
    max_height_m: _Height = 20
    max_kmh: _Kmh = 40
    min_kmh: float = Field(default=5, ge=1, le=9)
    wind_mps: float = Field(default=3, ge=0, le=40)
    obstacles: list[_Obstacle] = Field(default=[], max_length=20)
    speed_limits: list[_Limit] = Field(default=[], max_length=20)
    vehicle: _Vehicle = Field(default_factory=_Vehicle)


def load_brief(file: Path) -> tuple[str, Brief]:
    """Its name, and what it asks for."""
    given = read_versioned(BriefFile, file, FORMAT)
    whole = Constraint(0, given.length_m, 0, given.max_height_m, given.max_kmh / KMH_PER_MPS)
    found = {"start_height_m": Constraint(0, 0, given.start_height_m, given.start_height_m)}
    for number, each in enumerate(given.obstacles, start=1):
        ends_m = each.at_m, each.at_m + each.length_m
        found[f"obstacles[{number}]"] = Constraint(*ends_m, each.height_m, each.headroom_m)
    for number, limit in enumerate(given.speed_limits, start=1):
        most_mps = limit.kmh / KMH_PER_MPS
        found[f"speed_limits[{number}]"] = Constraint(limit.from_m, limit.to_m, most_mps=most_mps)
    for key, constraint in found.items():
        if not constraint.from_m <= constraint.to_m <= given.length_m:
            raise InputError(file, key, f"must run forward, and end by {given.length_m:g} m")
    car = given.vehicle
    if car.load_kg >= car.car_kg:
        raise InputError(file, "vehicle.load_kg", "must be less than car_kg, which includes it")
    full = Car(car.cars * car.car_kg, car.area_m2, car.drag_coefficient, car.rolling)
    empty = full._replace(mass_kg=car.cars * (car.car_kg - car.load_kg))
    brief = Brief(
        given.length_m,
        given.start_height_m,
        given.end_height_m,
        (whole, *found.values()),
        given.min_kmh / KMH_PER_MPS,
        full,
        empty,
        given.wind_mps,
        car.cars * car.car_length_m,
    )
    if (start := brief.over(0, 0)).floor_m > start.ceiling_m:
        raise InputError(file, "start_height_m", "is above max_height_m, or inside an obstacle")
    return given.name or "Gravity railway", brief


class _Corner(Table):
    at_m: _Position
    height_m: _Height


class _Lift(Table):
    from_m: _Position
    to_m: _Position
    holds: bool = True


class _Brake(_Lift):
    kmh: float | None = Field(default=None, ge=0, le=200)


class GravityTable(_Resistance):
    """`[gravity]`."""

    profile: list[_Corner] = Field(min_length=2, max_length=1000)
    lifts: list[_Lift] = Field(min_length=1, max_length=100)
    brakes: list[_Brake] = Field(min_length=1, max_length=100)
    mass_kg: float = Field(default=3780, ge=10, le=1e8)
    wind_mps: float = Field(default=0, ge=-40, le=40)


def load_gravity_line(table: GravityTable, length_m: float, file: Path) -> GravityLine:
    """Refuses one in which vehicles could not be held at the start and at the end."""
    for number, (before, corner) in enumerate(pairwise(table.profile), start=2):
        if corner.at_m <= before.at_m:
            raise InputError(
                file, f"gravity.profile[{number}].at_m", "is not beyond the one before"
            )
    sections = []
    for key, rows in (("lifts", table.lifts), ("brakes", table.brakes)):
        for number, row in enumerate(rows, start=1):
            if not row.from_m < row.to_m <= length_m:
                raise InputError(file, f"gravity.{key}[{number}]", "must run forward, on the line")
            kmh = row.kmh if isinstance(row, _Brake) else None
            sections.append(Section(row.from_m, row.to_m, key == "lifts", row.holds, kmh))
    sections.sort(key=lambda section: (section.to_m, not section.is_lift))
    if sections[-1].is_lift or sections[-1].kmh != 0 or not sections[-1].holds:
        raise InputError(file, "gravity.brakes", "the last is the terminus: it holds, with kmh = 0")
    car = Car(table.mass_kg, table.area_m2, table.drag_coefficient, table.rolling, table.wind_mps)
    return GravityLine(
        tuple((each.at_m, each.height_m) for each in table.profile), tuple(sections), car
    )
