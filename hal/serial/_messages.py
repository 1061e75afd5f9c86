"""What an onboard program and its I/O board tell each other. docs/protocol.md has the bytes."""

from dataclasses import dataclass
from typing import Any

from hal._native import ffi, lib
from railway import InputError

#: The demand for full traction or the full service brake.
FULL_DEMAND: int = lib.BOARD_FULL_DEMAND

#: The board applies the emergency brake once the last status that was answered is this old.
BOARD_TIMEOUT_MS: int = lib.BOARD_TIMEOUT_MS


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """What a board drives. Each demand is from 0 to `FULL_DEMAND`."""

    traction: int = 0
    service_brake: int = 0
    emergency_brake: bool = False


@dataclass(frozen=True, kw_only=True)
class Wheel:
    """One sensor's count of edges, and the time of the last one. Both wrap at 2³²."""

    count: int = 0
    edge_us: int = 0


@dataclass(frozen=True, kw_only=True)
class BaliseReading:
    """The last balise that was read, and each sensor's count at that moment."""

    #: How many have been read. It wraps at 256.
    number: int = 0
    balise: int = 0
    counts: tuple[int, ...] = (0, 0)


@dataclass(frozen=True, kw_only=True)
class Status:
    """Board to program. The defaults are those of a board that has just been reset."""

    #: The board's clock. It wraps at 2³².
    time_us: int = 0
    wheels: tuple[Wheel, ...] = (Wheel(), Wheel())
    reading: BaliseReading = BaliseReading()
    outputs: Outputs = Outputs(emergency_brake=True)
    #: How often the outputs have changed, which wraps at 256, and when they last did.
    changes: int = 0
    changed_us: int = 0
    never_commanded: bool = True
    #: The train's integrity line is open.
    parted: bool = False


@dataclass(frozen=True, kw_only=True)
class Command:
    """Program to board. It holds until `BOARD_TIMEOUT_MS` after the status that it answers."""

    #: The `time_us` of that status.
    answers_us: int
    outputs: Outputs


def native_status(status: Status) -> Any:
    """As a `board_status *`."""
    reading = status.reading
    if not len(status.wheels) == len(reading.counts) == lib.BOARD_SENSORS:
        raise InputError("", "status", f"needs {lib.BOARD_SENSORS} wheels, and as many counts")
    fields = {
        "time_us": status.time_us,
        "sensor": [(wheel.count, wheel.edge_us) for wheel in status.wheels],
        "telegram": (reading.number, reading.balise, reading.counts),
        "outputs": _native_outputs(status.outputs),
        "changes": status.changes,
        "changed_us": status.changed_us,
        "never_commanded": status.never_commanded,
        "parted": status.parted,
    }
    return _new("board_status *", fields, "status")


def native_command(command: Command) -> Any:
    """As a `board_command *`."""
    fields = {"answers_us": command.answers_us, "outputs": _native_outputs(command.outputs)}
    return _new("board_command *", fields, "command")


def plain_status(native: Any) -> Status:
    """From a `board_status *`."""
    telegram = native.telegram
    return Status(
        time_us=native.time_us,
        wheels=tuple(Wheel(count=each.count, edge_us=each.edge_us) for each in native.sensor),
        reading=BaliseReading(
            number=telegram.number, balise=telegram.balise, counts=tuple(telegram.count)
        ),
        outputs=_plain_outputs(native.outputs),
        changes=native.changes,
        changed_us=native.changed_us,
        never_commanded=native.never_commanded,
        parted=native.parted,
    )


def plain_command(native: Any) -> Command:
    """From a `board_command *`."""
    return Command(answers_us=native.answers_us, outputs=_plain_outputs(native.outputs))


def _native_outputs(outputs: Outputs) -> tuple[int, int, bool]:
    return outputs.traction, outputs.service_brake, not outputs.emergency_brake


def _plain_outputs(native: Any) -> Outputs:
    return Outputs(
        traction=native.traction,
        service_brake=native.service_brake,
        emergency_brake=not native.emergency_released,
    )


def _new(kind: str, fields: dict[str, Any], name: str) -> Any:
    try:
        return ffi.new(kind, fields)
    except (OverflowError, TypeError) as error:
        raise InputError("", name, f"has a value that its field cannot hold: {error}") from None
