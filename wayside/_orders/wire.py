"""Orders as plain data, for the control socket, an external controller and a tape."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, get_args

from pydantic import TypeAdapter

from hal._external import plain
from railway._timetable import Trip
from wayside._orders.orders import Order

_NAMES = {kind: re.sub("(?<=.)(?=[A-Z])", "_", kind.__name__).lower() for kind in get_args(Order)}
_KINDS = {name: kind for kind, name in _NAMES.items()}


def encode_order(order: Order) -> dict[str, Any]:
    """Its `kind`, and its fields."""
    return {"kind": _NAMES[type(order)], **plain(order)}


def decode_order(written: Mapping[str, Any]) -> Order:
    """The way back. Raises KeyError, TypeError or ValueError for what is no order."""
    order: Order = _adapter(_KINDS[written["kind"]]).validate_python(written)
    return order


def decode_trip(written: Mapping[str, Any]) -> Trip:
    """One trip of an order, or of the store."""
    trip: Trip = _adapter(Trip).validate_python(written)
    return trip


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
