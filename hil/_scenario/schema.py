"""The keys of a scenario file, with their defaults and ranges. docs/scenarios.md explains them."""

import unicodedata
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from railway._files.tables import Table
from railway._line import MAX_KMH, MAX_LENGTH_M

FORMAT = 1
MAX_TRAINS = 2000
MAX_SEED = 2**63 - 1
_MAX_SECONDS = 7 * 24 * 3600


def _printable(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    if any(unicodedata.category(letter) == "Cc" or letter in "\ufffe\uffff" for letter in text):
        raise ValueError("must not hold control characters")
    return text


Name = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
Seconds = Annotated[float, Field(ge=0, le=_MAX_SECONDS)]
Duration = Annotated[float, Field(ge=0.001, le=_MAX_SECONDS)]
Place = Annotated[float, Field(ge=-2 * MAX_LENGTH_M, le=2 * MAX_LENGTH_M)]
Wheel = Annotated[float, Field(ge=200, le=2000)]
_Rate = Annotated[float, Field(ge=0.05, le=3)]


class LimitRow(Table):
    """An entry of `speed_limits`."""

    from_m: Place
    kmh: float


class GradientRow(Table):
    """An entry of `gradients`."""

    from_m: Place
    permille: float


class StationRow(Table):
    """An entry of `stations`."""

    name: Name
    at_m: Place


class LineTable(Table):
    """`[line]`."""

    length_m: float | None = Field(default=None, ge=10, le=MAX_LENGTH_M)
    speed_limits: list[LimitRow] | None = Field(default=None, min_length=1)
    gradients: list[GradientRow] = []
    stations: list[StationRow] = Field(default=[], max_length=10_000)
    source: Name | None = Field(default=None, alias="import")
    import_id: str | None = None
    balise_spacing_m: float = Field(default=500, ge=20, le=MAX_LENGTH_M)


class TunnelRow(Table):
    """An entry of `tunnels`."""

    from_m: Place
    to_m: Place


class RadioTable(Table):
    """`[radio]`."""

    spacing_m: float = Field(default=2000, ge=100, le=MAX_LENGTH_M)
    slots: int = Field(default=12, ge=1, le=MAX_TRAINS)
    period_s: float = Field(default=1.0, ge=0.01, le=60)
    timeout_s: float = Field(default=4.0, gt=0, le=3600)
    reservation: bool = True
    sites_m: list[Place] | None = Field(default=None, min_length=1, max_length=20_000)
    power_dbm: float | None = Field(default=None, ge=-50, le=100)
    tunnels: list[TunnelRow] = Field(default=[], max_length=1000)
    receiver: Literal["single", "selection", "combining"] = "combining"
    bursts: int = Field(default=4, ge=1, le=16)
    keys: Name | None = None


class ControlTable(Table):
    """`[control]`. A cycle must be well inside the board's 500 ms timeout."""

    cycle_s: float = Field(default=0.1, ge=0.01, le=0.25)
    margin_m: float = Field(default=20, ge=0, le=10_000)
    signalling: Literal["moving"] = "moving"


class TrainTable(Table):
    """`[[train]]`. A key left as None comes from the imported or the generic train."""

    id: Name
    start_m: Place
    enter_s: Seconds = 0
    driver: Literal["ato", "reckless", "parked"] = "ato"
    dwell_s: Seconds = 30
    source: Name | None = Field(default=None, alias="import")
    import_id: str | None = None
    count: int | None = Field(default=None, ge=1, le=MAX_TRAINS)
    every_s: Seconds | None = None

    length_m: float | None = Field(default=None, ge=1, le=5000)
    max_kmh: float | None = Field(default=None, ge=5, le=MAX_KMH)
    accel_mps2: _Rate | None = None
    service_brake_mps2: _Rate | None = None
    emergency_brake_mps2: _Rate | None = None
    brake_delay_s: float | None = Field(default=None, ge=0, le=2.5)
    brake_buildup_s: float | None = Field(default=None, ge=0.1, le=10)
    wheel_mm: Wheel | None = None
    teeth: int | None = Field(default=None, ge=16, le=500)


class ScenarioFile(Table):
    """The top of the file. Each fault and order is checked apart, by its kind."""

    format: int = FORMAT
    name: Name | None = None
    duration_s: Duration
    seed: int = Field(default=1, ge=0, le=MAX_SEED)
    line: LineTable
    radio: RadioTable = Field(default_factory=RadioTable)
    control: ControlTable = Field(default_factory=ControlTable)
    train: list[TrainTable] = Field(min_length=1, max_length=MAX_TRAINS)
    fault: list[dict[str, Any]] = Field(default=[], max_length=10_000)
    order: list[dict[str, Any]] = Field(default=[], max_length=10_000)
