"""Trains in the rolling-stock format of OSRD's RailJSON. All its units are SI."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from railway._errors import InputError
from railway._stock import Effort, Resistance, Stock
from railway._tables import ForeignTable, checked, known, listed, note
from railway._track import MAX_KMH
from railway._units import KMH_PER_MPS

_Force = Annotated[float, Field(ge=0, le=1e8)]
_Brake = Annotated[float, Field(ge=0.05, le=5)]


class _Curve(ForeignTable):
    speeds: list[Annotated[float, Field(ge=0, le=1000)]] = Field(min_length=1, max_length=10_000)
    max_efforts: list[_Force]


class _Mode(ForeignTable):
    default_curve: _Curve


class _Curves(ForeignTable):
    default_mode: str
    modes: dict[str, _Mode] = Field(min_length=1, max_length=100)


class _Davis(ForeignTable):
    type: Literal["davis"] = "davis"
    A: _Force
    B: _Force
    C: _Force


class _Gamma(ForeignTable):
    value: _Brake


class _File(ForeignTable):
    length: float = Field(ge=1, le=5000)
    mass: float = Field(ge=1, le=1e8)
    max_speed: float = Field(ge=5 / KMH_PER_MPS, le=1000)
    inertia_coefficient: float = Field(ge=1, le=2)
    rolling_resistance: _Davis
    effort_curves: _Curves
    #: Later versions of the format have the second in place of the first.
    gamma: _Gamma | None = None
    const_gamma: _Brake | None = None


def osrd_stock(document: dict[str, Any], file: Path, mode: str | None) -> Stock:
    """In one traction mode, by default the file's own. Its brake rate serves for both brakes."""
    source = checked(_File, document, file)
    modes = source.effort_curves.modes
    key = "effort_curves." + ("default_mode" if mode is None else "modes")
    name = source.effort_curves.default_mode if mode is None else mode
    stock = _stock(source, known(name, modes, "mode", file, key), file)
    if len(modes) > 1 and mode is None:
        detail = f"it pulls in its mode {name!r} everywhere; import_id picks from {listed(modes)}"
        note("assumed", file, detail)
    return stock


def osrd_modes(document: dict[str, Any], file: Path) -> dict[str, Stock]:
    """The train in each of its modes."""
    source = checked(_File, document, file)
    return {mode: _stock(source, mode, file) for mode in source.effort_curves.modes}


def _stock(source: _File, mode: str, file: Path) -> Stock:
    curve, davis = source.effort_curves.modes[mode].default_curve, source.rolling_resistance
    key = f"effort_curves.modes.{mode}.default_curve"
    if len(curve.speeds) != len(curve.max_efforts) or not any(curve.max_efforts):
        raise InputError(file, f"{key}.max_efforts", "needs a force for each speed, and not all 0")
    if curve.speeds != sorted(set(curve.speeds)):
        raise InputError(file, f"{key}.speeds", "must rise from one to the next")
    brake_mps2 = source.gamma.value if source.gamma else source.const_gamma
    if brake_mps2 is None:
        raise InputError(file, "const_gamma", "is required, or else gamma")
    return Stock(
        length_m=source.length,
        max_kmh=min(round(source.max_speed * KMH_PER_MPS, 6), MAX_KMH),
        mass_kg=source.mass,
        rotating_factor=source.inertia_coefficient,
        traction=tuple(map(Effort, curve.speeds, curve.max_efforts)),
        resistance=Resistance(davis.A, davis.B, davis.C),
        service_brake_mps2=brake_mps2,
        emergency_brake_mps2=brake_mps2,
    )
