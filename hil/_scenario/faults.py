"""The kinds of fault that a scenario can inject, each with its own keys."""

from pydantic import Field

from hil._scenario.schema import Duration, Seconds, Wheel
from railway._files.tables import Table


class Fault(Table):
    """What every `[[fault]]` has."""

    kind: str
    at_s: Seconds = 0
    for_s: Duration | None = None


class TrainFault(Fault):
    """A fault of one train, of one series, or of every train."""

    train: str | None = None


class WheelSlip(TrainFault):
    """The wheel turns too fast."""

    fraction: float = Field(ge=0, le=2)
    sensor: int | None = Field(default=None, ge=1, le=2)


class WheelSlide(TrainFault):
    """The wheel turns too slowly."""

    fraction: float = Field(ge=0, le=1)
    sensor: int | None = Field(default=None, ge=1, le=2)


class WheelWear(TrainFault):
    """The wheel's true diameter is not the one that the onboard program is told."""

    diameter_mm: Wheel


class SensorDead(TrainFault):
    """One wheel sensor gives no edges."""

    sensor: int = Field(ge=1, le=2)


class BaliseMissing(TrainFault):
    """Balises that are passed are not read."""


class BrakeWeak(TrainFault):
    """Both brakes give only a part of their rate."""

    factor: float = Field(ge=0, le=1)


class RadioLoss(TrainFault):
    """No message gets through, either way."""


KINDS: dict[str, type[Fault]] = {
    "wheel_slip": WheelSlip,
    "wheel_slide": WheelSlide,
    "wheel_wear": WheelWear,
    "sensor_dead": SensorDead,
    "balise_missing": BaliseMissing,
    "brake_weak": BrakeWeak,
    "radio_loss": RadioLoss,
}
