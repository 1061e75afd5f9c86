"""An operator's order, as it is typed on the command line."""

import tomllib
from typing import Any

from railway._errors import InputError
from railway._files.fields import Place
from railway._files.kinds import train_numbers
from railway._files.line_table import place_mm
from railway._files.tables import Table, checked
from railway._units import milli
from wayside._order_book import OrderBook
from wayside._orders import Admit, ConfirmLine, Lift, Order
from wayside._service.settings import Settings

_SOURCE = "--order"

#: The operator gives a front to within this, as the train's own configuration does.
_DOUBT_MM = 2_000


class _Standing(Table):
    train: str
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

    def admit(standing: _Standing) -> Admit:
        (number,) = train_numbers(trains, standing.train, _SOURCE, "order")
        length_m = next(
            train.length_m for train in settings.written.train if train.number == number
        )
        at_mm = place_mm(settings.line, standing.front_m, _SOURCE, "order.front_m")
        return Admit(
            number, settings.path.legs, milli(length_m), at_mm - _DOUBT_MM, at_mm + _DOUBT_MM
        )

    match table.get("kind"):
        case "admit":
            return admit(checked(_Admit, table, _SOURCE, "order"))
        case "confirm_line":
            return ConfirmLine(tuple(map(admit, checked(_Confirm, table, _SOURCE, "order").trains)))
        case "lift":
            return Lift(checked(_Lift, table, _SOURCE, "order").id)
    for key in ("at_s", "for_s"):
        if key in table:
            raise InputError(_SOURCE, f"order.{key}", "is for scenarios; this order is given now")
    (scheduled,) = OrderBook(settings.line, trains).check(table, _SOURCE, "order")
    if hasattr(scheduled.order, "id") and "id" not in table:
        raise InputError(_SOURCE, "order.id", "is required, so that the order can be lifted")
    return scheduled.order
