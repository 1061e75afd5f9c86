"""Trains in railtoolkit's rolling-stock format."""

from bisect import bisect_right
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from railway._errors import InputError
from railway._files.importers.railtoolkit import by_id, chosen, expect_schema
from railway._stock import Effort, Resistance, Stock
from railway._tables import ForeignTable, checked, note, suggestion
from railway._track import MAX_KMH
from railway._units import GRAVITY_MPS2, KMH_PER_MPS

# What TrainRuns.jl, the format's own calculator, takes where a file is silent.
_PASSENGER_BRAKE_MPS2 = 0.375
_FREIGHT_BRAKE_MPS2 = 0.225
_POWERED_ROTATING_FACTOR = 1.09
_HAULED_ROTATING_FACTOR = 1.06
_HEAD_WIND_KMH = 15

_Tonnes = Annotated[float, Field(ge=0, le=1e5)]
_Permille = Annotated[float, Field(ge=0, le=100)]
_Point = Annotated[list[Annotated[float, Field(ge=0, le=1e8)]], Field(min_length=2, max_length=2)]


class _Vehicle(ForeignTable):
    name: str
    id: str
    vehicle_type: Literal["freight", "passenger", "traction unit", "multiple unit"]
    length: float = Field(gt=0, le=5000)
    mass: float = Field(ge=0.001, le=1e5)
    load_limit: _Tonnes = 0
    mass_traction: _Tonnes | None = None
    speed_limit: float = Field(default=MAX_KMH, ge=1, le=MAX_KMH)
    a_braking: float | None = Field(default=None, lt=0, ge=-5)
    rotation_mass: float | None = Field(default=None, ge=1, le=2)
    base_resistance: _Permille = 0
    rolling_resistance: _Permille = 0
    air_resistance: _Permille = 0
    tractive_effort: list[_Point] = []

    @property
    def powered(self) -> bool:
        return self.vehicle_type in ("traction unit", "multiple unit")

    @property
    def rotating_factor(self) -> float:
        usual = _POWERED_ROTATING_FACTOR if self.powered else _HAULED_ROTATING_FACTOR
        return self.rotation_mass or usual


class _Train(ForeignTable):
    name: str
    id: str
    formation: list[str] = Field(min_length=1, max_length=1000)


class _File(ForeignTable):
    schema_version: Literal["2022.05", "2024.07"]
    trains: list[_Train] = []
    vehicles: list[_Vehicle] = []


def railtoolkit_stock(document: dict[str, Any], file: Path, train_id: str | None) -> Stock:
    """One train or lone vehicle, fully loaded. The file's one brake rate serves for both brakes."""
    key, vehicles = _formation(document, file, train_id)
    traction = _traction(vehicles)
    if not any(point.force_n for point in traction):
        cause = "none of its vehicles has a tractive_effort"
        if key.startswith("vehicles"):
            cause = f"{vehicles[0].id!r} has no tractive_effort, so it cannot move alone; "
            cause += "give it one, or form a train under `trains` with a vehicle that has"
        raise InputError(file, key, cause)
    stated = [-vehicle.a_braking for vehicle in vehicles if vehicle.a_braking is not None]
    has_seats = any(vehicle.vehicle_type in ("passenger", "multiple unit") for vehicle in vehicles)
    brake_mps2 = min(stated, default=_PASSENGER_BRAKE_MPS2 if has_seats else _FREIGHT_BRAKE_MPS2)
    if not stated:
        note("assumed", file, f"it gives no a_braking, so the train brakes at {brake_mps2} m/s²")
    empty_t = sum(vehicle.mass for vehicle in vehicles)
    rotating_t = sum(vehicle.mass * vehicle.rotating_factor for vehicle in vehicles)
    terms = zip(*(_resistance(vehicle) for vehicle in vehicles), strict=True)
    return Stock(
        length_m=sum(vehicle.length for vehicle in vehicles),
        max_kmh=min(vehicle.speed_limit for vehicle in vehicles),
        mass_kg=1000 * (empty_t + sum(vehicle.load_limit for vehicle in vehicles)),
        rotating_factor=rotating_t / empty_t,
        traction=traction,
        resistance=Resistance(*(sum(term) for term in terms)),
        service_brake_mps2=brake_mps2,
        emergency_brake_mps2=brake_mps2,
    )


def _formation(
    document: dict[str, Any], file: Path, train_id: str | None
) -> tuple[str, list[_Vehicle]]:
    expect_schema(document, file, "rolling-stock")
    source = checked(_File, document, file)
    for number, vehicle in enumerate(source.vehicles, start=1):
        _check_vehicle(vehicle, file, f"vehicles[{number}]")
    known = by_id(source.vehicles, file, "vehicles")
    is_a_vehicle = train_id in known and train_id not in (train.id for train in source.trains)
    if is_a_vehicle or not source.trains:
        return _lone_vehicle(source.vehicles, train_id, file)
    key, train = chosen(source.trains, train_id, file, "trains")
    for number, name in enumerate(train.formation, start=1):
        if name not in known:
            hint = f"; {suggestion(name, known)}" if known else ""
            cause = f"the file has no vehicle {name!r}{hint}"
            raise InputError(file, f"{key}.formation[{number}]", cause)
    return f"{key}.formation", [known[name] for name in train.formation]


def _lone_vehicle(
    vehicles: list[_Vehicle], wanted: str | None, file: Path
) -> tuple[str, list[_Vehicle]]:
    """The one that is wanted, or else the first that can pull."""
    if not vehicles:
        raise InputError(file, "vehicles", "is required")
    pulling = next((vehicle.id for vehicle in vehicles if vehicle.tractive_effort), None)
    key, vehicle = chosen(vehicles, pulling if wanted is None else wanted, file, "vehicles")
    if wanted is None and len(vehicles) > 1:
        note("assumed", file, f"it forms no train, so {vehicle.id!r} runs alone; see import_id")
    return key, [vehicle]


def _check_vehicle(vehicle: _Vehicle, file: Path, key: str) -> None:
    if (vehicle.mass_traction or 0) > vehicle.mass:
        raise InputError(file, f"{key}.mass_traction", "is more than the vehicle's mass")
    speeds = [kmh for kmh, _ in vehicle.tractive_effort]
    if speeds != sorted(set(speeds)):
        raise InputError(file, f"{key}.tractive_effort", "speeds must rise from row to row")


def _traction(vehicles: list[_Vehicle]) -> tuple[Effort, ...]:
    curves = [vehicle.tractive_effort for vehicle in vehicles if vehicle.tractive_effort]
    return tuple(
        Effort(kmh / KMH_PER_MPS, sum(_force_n(curve, kmh) for curve in curves))
        for kmh in sorted({kmh for curve in curves for kmh, _ in curve})
    )


def _force_n(curve: list[list[float]], kmh: float) -> float:
    """Between the points of a curve, and flat beyond its ends."""
    beyond = bisect_right(curve, kmh, key=lambda point: point[0])
    if beyond in (0, len(curve)):
        return curve[max(beyond - 1, 0)][1]
    (low_kmh, low_n), (high_kmh, high_n) = curve[beyond - 1 : beyond + 1]
    return low_n + (high_n - low_n) * (kmh - low_kmh) / (high_kmh - low_kmh)


def _resistance(vehicle: _Vehicle) -> Resistance:
    """The format's formulas, which are in km/h and ‰ of weight, expanded in powers of m/s."""
    per_mps = KMH_PER_MPS / 100
    wind = 0 if vehicle.vehicle_type == "freight" else _HEAD_WIND_KMH / 100
    if vehicle.powered:
        mass_t = vehicle.mass
        driven_t = mass_t if vehicle.mass_traction is None else vehicle.mass_traction
        base = vehicle.base_resistance * driven_t + vehicle.rolling_resistance * (mass_t - driven_t)
        rolling = 0.0
    else:
        mass_t = vehicle.mass + vehicle.load_limit
        base = vehicle.base_resistance * mass_t
        rolling = vehicle.rolling_resistance * mass_t if vehicle.vehicle_type == "passenger" else 0
    air = vehicle.air_resistance * mass_t
    return Resistance(
        constant_n=GRAVITY_MPS2 * (base + air * wind**2),
        linear_n=GRAVITY_MPS2 * (rolling + 2 * air * wind) * per_mps,
        square_n=GRAVITY_MPS2 * air * per_mps**2,
    )
