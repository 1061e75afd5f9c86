"""An operator's order, as it is typed on the command line."""

import tomllib
from typing import Any, Literal

from pydantic import Field

from railway import InputError
from railway._files import JourneyTable, Timetable
from railway._tables import Name, Place, Table, checked, known, train_numbers
from railway._timetable import START_DOUBT_MM
from railway._track import Direction
from wayside._control_room import OrderBook
from wayside._orders import Admit, ChangeEnds, ConfirmLine, Lift, Order
from wayside._settings.settings import Settings

_SOURCE = "--order"


class _Standing(JourneyTable):
    """A train's keys in a scenario. One that stands over points needs `tracks`."""

    train: str
    start_m: Place = Field(alias="front_m")
    tracks: list[Name] | None = Field(default=None, min_length=1)
    trip: int = Field(default=0, ge=0)


class _ChangeEnds(Table):
    kind: str
    train: str
    trip: int = Field(ge=1)
    direction: Literal["up", "down"]
    front_m: Place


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

    layout = settings.layout

    def number_of(name: str) -> int:
        return min(train_numbers(trains, name, _SOURCE, "order"))

    def front_mm(front_m: float, direction: Direction) -> tuple[int, int]:
        at_mm = layout.line.place_mm(front_m, _SOURCE, "order.front_m")
        distance_mm = direction.along(at_mm, layout.line.length_mm)
        return distance_mm - START_DOUBT_MM, distance_mm + START_DOUBT_MM

    def admit(given: _Standing) -> Admit:
        number = number_of(given.train)
        vehicle = next(each.vehicle for each in settings.written.train if each.number == number)
        layout.line.place_mm(given.start_m, _SOURCE, "order.front_m")
        timetable = Timetable(given, layout, _SOURCE, "order")
        if given.tracks is None:
            track, _, trips = timetable.journey(vehicle.length_mm)
            tracks = [track]
        else:
            names = layout.network.by_id
            tracks = [known(name, names, "track", _SOURCE, "order.tracks") for name in given.tracks]
            direction = Direction[(given.direction or "up").upper()]
            trips = timetable.trips(direction, None, vehicle.length_mm)
        ends_mm = front_mm(given.start_m, trips[0].direction)
        return Admit(number, vehicle, tuple(tracks), *ends_mm, trips, given.trip)

    match table.get("kind"):
        case "admit":
            return admit(checked(_Admit, table, _SOURCE, "order"))
        case "confirm_line":
            return ConfirmLine(tuple(map(admit, checked(_Confirm, table, _SOURCE, "order").trains)))
        case "change_ends":
            turn = checked(_ChangeEnds, table, _SOURCE, "order")
            ends_mm = front_mm(turn.front_m, Direction[turn.direction.upper()])
            return ChangeEnds(number_of(turn.train), turn.trip, *ends_mm)
        case "lift":
            return Lift(checked(_Lift, table, _SOURCE, "order").id)
    for key in ("at_s", "for_s"):
        if key in table:
            raise InputError(_SOURCE, f"order.{key}", "is for scenarios; this order is given now")
    (scheduled,) = OrderBook(layout, trains).check(table, _SOURCE, "order")
    if hasattr(scheduled.order, "id") and "id" not in table:
        raise InputError(_SOURCE, "order.id", "is required, so that the order can be lifted")
    if table["kind"] == "on_sight" and "front_m" not in table:
        raise InputError(_SOURCE, "order.front_m", "is required: where the train's front stands")
    return scheduled.order
