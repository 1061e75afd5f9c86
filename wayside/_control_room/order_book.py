"""Orders from the control room, as a scenario, a caller of the API or an operator words them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from railway import InputError
from railway._files import read_position, read_stretch, read_track
from railway._stock import stopping_mps2
from railway._tables import (
    Duration,
    Kmh,
    Name,
    Place,
    Rate,
    Seconds,
    Table,
    by_kind,
    known,
    suggestion,
    train_numbers,
)
from railway._track import Layout, Stretch
from railway._units import milli, mm_s
from wayside._orders import (
    ConfirmLine,
    Lift,
    LowAdhesion,
    OnSight,
    Order,
    Remove,
    Reroute,
    SpeedLimit,
    StopArea,
    StopTrain,
)


class _Order(Table):
    kind: str
    at_s: Seconds = 0


class _Standing(_Order):
    id: Name | None = None
    for_s: Duration | None = None


class _StopArea(_Standing):
    from_m: Place | None = None
    to_m: Place | None = None
    track: Name | None = None


class _SpeedLimit(_StopArea):
    kmh: Kmh


class _LowAdhesion(_StopArea):
    decel_mps2: Rate


class _StopTrain(_Standing):
    train: str


class _Lift(_Order):
    id: Name


class _RemoveTrain(_Order):
    train: str


class _OnSight(_Order):
    train: str
    front_m: Place | None = None
    track: Name | None = None


class _Reroute(_Order):
    train: str
    via: list[Name] = Field(min_length=1, max_length=1000)


_KINDS: dict[str, type[_Order]] = {
    "speed_limit": _SpeedLimit,
    "low_adhesion": _LowAdhesion,
    "stop_train": _StopTrain,
    "stop_area": _StopArea,
    "lift": _Lift,
    "reroute": _Reroute,
    "remove_train": _RemoveTrain,
    "on_sight": _OnSight,
    "confirm_line": _Order,
}


@dataclass(frozen=True, eq=False)
class ScheduledOrder:
    """An order, when it is given, and how it was worded."""

    at_ms: int
    order: Order
    text: str


class OrderBook:
    """Checks orders one after another. It knows the ids that have been given out."""

    def __init__(self, layout: Layout, trains: Mapping[str, frozenset[int]]) -> None:
        self._network = layout.network
        self._trains = trains
        self._imposed_ms: dict[str, int] = {}

    def check(self, table: dict[str, Any], file: Path | str, key: str) -> list[ScheduledOrder]:
        """The order in a table, and its lifting if it has a `for_s`."""
        given = by_kind(_KINDS, table, file, key)
        words = ", ".join(f"{k} = {v!r}" for k, v in table.items() if k not in ("kind", "at_s"))
        text = f"{given.kind}: {words}" if words else given.kind
        at_ms = milli(given.at_s)
        if not isinstance(given, _Standing):
            return [ScheduledOrder(at_ms, self._one_off(given, file, key), text)]
        name = given.id or f"order {len(self._imposed_ms) + 1}"
        if name in self._imposed_ms:
            raise InputError(file, f"{key}.id", f"{name!r} is used twice")
        scheduled = [ScheduledOrder(at_ms, self._standing(name, given, file, key), text)]
        self._imposed_ms[name] = at_ms
        if given.for_s is not None:
            lifted_ms = at_ms + milli(given.for_s)
            scheduled.append(ScheduledOrder(lifted_ms, Lift(name), f"lift: id = {name!r}"))
        return scheduled

    def _standing(self, name: str, given: _Standing, file: Path | str, key: str) -> Order:
        if isinstance(given, _StopTrain):
            return StopTrain(name, self._train(given.train, file, key))
        assert isinstance(given, _StopArea)
        stretch = read_stretch(self._network, given.track, (given.from_m, given.to_m), file, key)
        if isinstance(given, _SpeedLimit):
            return SpeedLimit(name, stretch, mm_s(given.kmh))
        if isinstance(given, _LowAdhesion):
            self._check_rail(stretch, given.decel_mps2, file, key)
            return LowAdhesion(name, stretch, milli(given.decel_mps2))
        return StopArea(name, stretch)

    def _check_rail(self, stretch: Stretch, decel_mps2: float, file: Path | str, key: str) -> None:
        gradients = self._network.alignment(stretch.track).gradients_permille
        permille = max(map(abs, gradients.between(stretch.low_mm, stretch.high_mm - 1)))
        if decel_mps2 < (needed_mps2 := stopping_mps2(permille)):
            cause = (
                f"no train could stop with that on the {permille:g} ‰ there, which takes "
                f"{needed_mps2 + 0.005:.2f}; close the stretch with stop_area instead"
            )
            raise InputError(file, f"{key}.decel_mps2", cause)

    def _one_off(self, given: _Order, file: Path | str, key: str) -> Order:
        if isinstance(given, _RemoveTrain):
            return Remove(self._train(given.train, file, key))
        if isinstance(given, _OnSight):
            front_m, train = given.front_m, self._train(given.train, file, key)
            if front_m is None:
                return OnSight(train, None)
            track = read_track(self._network, given.track, file, key)
            return OnSight(
                train, read_position(self._network, track, front_m, file, f"{key}.front_m"), track
            )
        if isinstance(given, _Reroute):
            via = (
                known(name, self._network.tracks, "track", file, f"{key}.via") for name in given.via
            )
            return Reroute(self._train(given.train, file, key), tuple(via))
        if not isinstance(given, _Lift):
            return ConfirmLine(())
        if given.id not in self._imposed_ms:
            hint = f"; {suggestion(given.id, self._imposed_ms)}" if self._imposed_ms else ""
            raise InputError(file, f"{key}.id", f"no earlier order has the id {given.id!r}{hint}")
        if milli(given.at_s) < self._imposed_ms[given.id]:
            raise InputError(file, f"{key}.at_s", f"is before {given.id!r} is given")
        return Lift(given.id)

    def _train(self, name: str, file: Path | str, key: str) -> int:
        numbers = train_numbers(self._trains, name, file, key)
        if len(numbers) > 1:
            raise InputError(file, f"{key}.train", f"{name!r} is a series; name one train of it")
        return min(numbers)
