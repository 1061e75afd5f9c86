"""An operator's order, as it is typed on the command line."""

import tomllib
from dataclasses import replace
from typing import Any, Literal

from pydantic import Field

from railway import InputError
from railway._files import StandingTable, Timetable, read_position, read_standing
from railway._tables import Place, Table, checked, train_numbers
from railway._timetable import START_DOUBT_MM, Call
from railway._track import Direction, Network
from railway._units import milli
from wayside._control_room import OrderBook
from wayside._orders import Admit, ChangeEnds, ConfirmLine, Lift, Order
from wayside._settings.settings import Settings

_SOURCE = "--order"


class _Standing(StandingTable):
    """A train's keys in a scenario. One that stands over points needs `tracks`."""

    train: str
    start_m: Place = Field(alias="front_m")
    trip: int = Field(default=0, ge=0)
    #: In a network: how many stops of this trip it has made, which `calls` leaves out.
    stops_made: int = Field(default=0, ge=0, le=10_000)


class _ChangeEnds(Table):
    kind: str
    train: str
    trip: int = Field(ge=1)
    direction: Literal["up", "down"] | None = None
    front_m: Place | None = None
    distance_m: Place | None = None


class _Admit(_Standing):
    kind: str


class _Confirm(Table):
    kind: str
    trains: list[_Standing]


class _Lift(Table):
    kind: str
    id: str


def parse_order(text: str, settings: Settings) -> Order:
    """From the keys of a TOML inline table, such as `kind = "lift", id = "works"`."""
    try:
        table: dict[str, Any] = tomllib.loads(f"order = {{ {text} }}")["order"]
    except tomllib.TOMLDecodeError as error:
        raise InputError(_SOURCE, "", f"must be TOML keys, with commas between: {error}") from None
    trains = {train.id: frozenset({train.number}) for train in settings.written.train}

    def number_of(name: str) -> int:
        return min(train_numbers(trains, name, _SOURCE, "order"))

    def admit(given: _Standing) -> Admit:
        return _admit(given, number_of(given.train), settings)

    match table.get("kind"):
        case "admit":
            return admit(checked(_Admit, table, _SOURCE, "order"))
        case "confirm_line":
            return ConfirmLine(tuple(map(admit, checked(_Confirm, table, _SOURCE, "order").trains)))
        case "change_ends":
            turn = checked(_ChangeEnds, table, _SOURCE, "order")
            ends_mm = _interval_mm(_distance_mm(turn, settings.layout.network))
            return ChangeEnds(number_of(turn.train), turn.trip, *ends_mm)
        case "lift":
            return Lift(checked(_Lift, table, _SOURCE, "order").id)
    for key in ("at_s", "for_s"):
        if key in table:
            raise InputError(_SOURCE, f"order.{key}", "is for scenarios; this order is given now")
    (scheduled,) = OrderBook(settings.layout, trains).check(table, _SOURCE, "order")
    if hasattr(scheduled.order, "id") and "id" not in table:
        raise InputError(_SOURCE, "order.id", "is required, so that the order can be lifted")
    if table["kind"] == "on_sight" and "front_m" not in table:
        raise InputError(_SOURCE, "order.front_m", "is required: where the train's front stands")
    return scheduled.order


def _admit(given: _Standing, number: int, settings: Settings) -> Admit:
    vehicle = next(each.vehicle for each in settings.written.train if each.number == number)
    network, length_mm = settings.layout.network, vehicle.length_mm
    if network.is_uniform:
        read_position(network, None, given.start_m, _SOURCE, "order.front_m")
    timetable = Timetable(given, settings.layout, _SOURCE, "order")
    if given.tracks is None:
        start, front_mm, trips = timetable.journey(length_mm)
    else:
        start, front_mm = standing = read_standing(given, network, _SOURCE, "order")
        if network.is_uniform:
            trips = timetable.as_written(Direction(start.legs[0].sign))
        else:
            first, *later = timetable.trips(standing, length_mm)
            made = (Call("", start.from_mm),) * given.stops_made
            trips = (replace(first, calls=made + first.calls), *later)
    tracks, from_mm = (
        tuple(given.tracks or start.tracks),
        None if network.is_uniform else start.from_mm,
    )
    return Admit(number, vehicle, tracks, *_interval_mm(front_mm), trips, given.trip, from_mm)


def _distance_mm(turn: _ChangeEnds, network: Network) -> int:
    """On a line, by its position. In a network, as the old cab shows it."""
    for key in ("direction", "front_m") if network.is_uniform else ("distance_m",):
        if getattr(turn, key) is None:
            raise InputError(_SOURCE, f"order.{key}", "is required")
    if turn.direction is None or turn.front_m is None or not network.is_uniform:
        return milli(turn.distance_m or 0)
    at_mm = read_position(network, None, turn.front_m, _SOURCE, "order.front_m")
    return Direction[turn.direction.upper()].along(at_mm, network.mirror_mm)


def _interval_mm(front_mm: int) -> tuple[int, int]:
    return front_mm - START_DOUBT_MM, front_mm + START_DOUBT_MM
