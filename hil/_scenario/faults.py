"""The kinds of fault that a scenario can inject, each with its own keys."""

from collections.abc import Sequence
from typing import ClassVar, Literal

from pydantic import Field

from firmware_sim._radio import HOP_CHANNELS
from railway._design import Emitter
from railway._tables import Duration, Name, Place, Seconds, Table, Wheel
from railway._track import Crossing, Layout, Stretch

#: In a network, interference is felt no further along the track.
_HEARD_WITHIN_M = 30_000


class Fault(Table):
    """What every `[[fault]]` has."""

    #: With no `for_s`, it is over at once. Any other fault then lasts to the end.
    happens_once: ClassVar[bool] = False

    kind: str
    at_s: Seconds = 0
    for_s: Duration | None = None

    def places(self, layout: Layout) -> list[Stretch]:
        """Where it strikes equipment by the line, if it does."""
        return []


class TrainFault(Fault):
    """A fault of one train, of one series, or of every train."""

    train: str | None = None


class SensingFault(TrainFault):
    """A fault of the wheels or the antenna, with which a train must still get there."""


class WheelSlip(SensingFault):
    """The wheel turns too fast."""

    fraction: float = Field(ge=0, le=2)
    sensor: int | None = Field(default=None, ge=1, le=2)


class WheelSlide(SensingFault):
    """The wheel turns too slowly."""

    fraction: float = Field(ge=0, le=1)
    sensor: int | None = Field(default=None, ge=1, le=2)


class WheelWear(SensingFault):
    """The wheel's true diameter is not the one that the onboard program is told."""

    diameter_mm: Wheel


class SensorDead(SensingFault):
    """One wheel sensor gives no edges."""

    sensor: int = Field(ge=1, le=2)


class BaliseMissing(SensingFault):
    """Balises that are passed are not read."""


class BrakeWeak(TrainFault):
    """Both brakes give only a part of their rate, or the service brake alone does."""

    factor: float = Field(ge=0, le=1)
    brake: Literal["service"] | None = None


class BrakeStrong(TrainFault):
    """Both brakes give more than their guaranteed rate."""

    factor: float = Field(ge=1, le=5)


class Load(TrainFault):
    """The true mass is so many times the stated one, for the whole run."""

    factor: float = Field(ge=0.2, le=5)


class TrainParts(TrainFault):
    """So much of the train is left behind, and brakes by itself."""

    rear_m: float = Field(ge=0.5)


class RadioFault(TrainFault):
    """A fault that strikes a train's packets, both ways."""


class RadioLoss(RadioFault):
    """No packet gets through."""


class RadioDrop(RadioFault):
    """Some packets are lost."""

    probability: float = Field(ge=0, le=1)


class RadioCorrupt(RadioFault):
    """Some packets arrive with bits changed."""

    probability: float = Field(ge=0, le=1)


class RadioDelay(RadioFault):
    """Every packet arrives late."""

    delay_s: Seconds


class RadioReplay(RadioFault):
    """Each packet is followed by a recorded one."""


class RadioReorder(RadioFault):
    """Some packets are overtaken by the next."""


class RadioForge(RadioFault):
    """Each packet is preceded by an altered one, with a right header and CRC."""


class SerialFault(TrainFault):
    """A fault of the cable between a train's program and its board."""


class SerialNoise(SerialFault):
    """Bytes are lost, changed or added, both ways."""

    probability: float = Field(ge=0, le=1)


class SerialCut(SerialFault):
    """The cable is pulled."""


class BoardReset(TrainFault):
    """The I/O board's reset button is pressed."""

    happens_once = True


class OnboardHang(TrainFault):
    """The onboard program is frozen."""


class OnboardRestart(TrainFault):
    """The onboard program is killed, and starts again after `for_s`."""

    happens_once = True


class PlatformHold(TrainFault):
    """A train cannot leave a station until `for_s` after it should. It expects `forecast_s`."""

    train: str
    station: str
    for_s: Duration
    forecast_s: Seconds | None = None


class VehicleStall(TrainFault):
    """An unpowered vehicle's bearings seize."""

    rolling: float = Field(default=0.3, ge=0, le=1)


class WaysideHang(Fault):
    """The wayside program is frozen."""


class BaseStationDown(Fault):
    """One base station neither sends nor hears."""

    station: int = Field(ge=1)


class Interference(Fault):
    """A transmitter by the line is on the lowest `channels`, for a share `duty` of the time."""

    at_m: Place
    track: Name | None = None
    power_dbm: float = Field(default=20, ge=-100, le=100)
    channels: int = Field(default=4, ge=1, le=HOP_CHANNELS)
    duty: float = Field(default=0.5, ge=0, le=1)

    def emitter(self, layout: Layout, tunnels: Sequence[Stretch]) -> Emitter:
        """Where it is heard."""
        track = None if layout.network.is_uniform else self.track
        at_mm = layout.network.alignment(track).chainage.distance_mm(self.at_m)
        return Emitter(layout.network, (track, at_mm / 1000), tunnels, _HEARD_WITHIN_M)


class WaysideRestart(Fault):
    """The wayside program is killed, and starts again after `for_s`."""

    happens_once = True

    lose_store: bool = False


class WaysideSerialCut(Fault):
    """The cables to the wayside's boards are pulled."""


class PointsFault(Fault):
    """A fault of some points, or of all."""

    points: str | None = None

    @property
    def pace(self) -> float:
        """The share of their speed at which they move."""
        return 1.0

    def places(self, layout: Layout) -> list[Stretch]:
        """From the toe of each to where its tracks are clear."""
        struck = (each for each in layout.network.points if self.points in (None, each.id))
        return [stretch for each in struck for stretch in layout.network.beyond_the_toe(each)]


class PointsStuck(PointsFault):
    """They do not move."""

    @property
    def pace(self) -> float:
        """None at all."""
        return 0.0


class PointsSlow(PointsFault):
    """A throw takes longer, by a factor."""

    factor: float = Field(ge=1, le=1000)

    @property
    def pace(self) -> float:
        """Less, by that factor."""
        return 1 / self.factor


class PointsUndetected(PointsFault):
    """They work, and show neither lie."""


class CircuitFault(Fault):
    """A fault of the track circuit at a place."""

    at_m: Place
    track: str | None = None

    def circuits(self, layout: Layout) -> list[int]:
        """The numbers of those that it strikes: on its track, or on each."""
        at_mm = layout.network.alignment(self.track).chainage.distance_mm(self.at_m)
        return [
            number
            for number, (track, low_mm, high_mm) in enumerate(layout.circuits)
            if self.track in (None, track) and low_mm <= at_mm < high_mm
        ]

    def places(self, layout: Layout) -> list[Stretch]:
        """Those circuits."""
        return [layout.circuits[number] for number in self.circuits(layout)]


class CircuitFailed(CircuitFault):
    """It reads as occupied, and carries no telegram."""


class LossOfShunt(CircuitFault):
    """It reads as clear under a train."""


class CrossingFault(Fault):
    """A fault of the level crossing at a place, or of all."""

    at_m: Place | None = None
    track: Name | None = None

    def strikes(self, crossing: Crossing, layout: Layout) -> bool:
        """Whether it is one of that crossing."""
        if self.at_m is None:
            return True
        at_mm = layout.network.alignment(self.track).chainage.distance_mm(self.at_m)
        return any(
            track in (None, self.track) and mm == at_mm for track, mm, _ in crossing.stretches
        )

    def places(self, layout: Layout) -> list[Stretch]:
        """Those crossings."""
        struck = (each for each in layout.crossings if self.strikes(each, layout))
        return [stretch for each in struck for stretch in each.stretches]


class CrossingUnconfirmed(CrossingFault):
    """It shows no warning to the wayside. One that has not begun does not begin."""


class CrossingObstructed(CrossingFault):
    """Its obstacle detector finds something on it."""


KINDS: dict[str, type[Fault]] = {
    "wheel_slip": WheelSlip,
    "wheel_slide": WheelSlide,
    "wheel_wear": WheelWear,
    "sensor_dead": SensorDead,
    "balise_missing": BaliseMissing,
    "brake_weak": BrakeWeak,
    "brake_strong": BrakeStrong,
    "load": Load,
    "train_parts": TrainParts,
    "radio_loss": RadioLoss,
    "radio_drop": RadioDrop,
    "radio_corrupt": RadioCorrupt,
    "radio_delay": RadioDelay,
    "radio_replay": RadioReplay,
    "radio_reorder": RadioReorder,
    "radio_forge": RadioForge,
    "serial_noise": SerialNoise,
    "serial_cut": SerialCut,
    "board_reset": BoardReset,
    "onboard_hang": OnboardHang,
    "onboard_restart": OnboardRestart,
    "platform_hold": PlatformHold,
    "vehicle_stall": VehicleStall,
    "wayside_hang": WaysideHang,
    "base_station_down": BaseStationDown,
    "interference": Interference,
    "wayside_restart": WaysideRestart,
    "wayside_serial_cut": WaysideSerialCut,
    "points_stuck": PointsStuck,
    "points_slow": PointsSlow,
    "points_undetected": PointsUndetected,
    "circuit_failed": CircuitFailed,
    "loss_of_shunt": LossOfShunt,
    "crossing_unconfirmed": CrossingUnconfirmed,
    "crossing_obstructed": CrossingObstructed,
}
