"""The wayside's state as records for its store, and back. docs/wayside.md has the format."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from hashlib import sha256
from typing import Any

from hal.radio import Restriction
from railway._timetable import Call, Trip
from railway._track import Direction, Network, Route
from wayside._config import WaysideConfig
from wayside._orders import Standing, Vehicle, decode_order, encode_order
from wayside._radio import Booking
from wayside._train import Hold, Train
from wayside.interlocking._plan import Plan
from wayside.separation._authority import Authority

_LINE, _TRAIN, _HELD, _ORDER = "line", "train/", "held/", "order/"


class Records:
    """Gathers the changes that must be durable before anything that rests on them is sent."""

    def __init__(self, config: WaysideConfig, records: Mapping[str, str]) -> None:
        self._config = config
        self._records = records
        self._line = json.dumps({"track": _fingerprint(config.layout.network)})
        self._changes: dict[str, str | None] = {}
        self._held: dict[int, str] = {}
        #: Whether the records are those of a confirmed line, and of this track.
        self.is_confirmed = records.get(_LINE) == self._line
        if _LINE in records and not self.is_confirmed:
            self._changes = dict.fromkeys(records)
            self._records = {}

    def take_changes(self) -> dict[str, str | None]:
        """What has changed since the last call."""
        changes, self._changes = self._changes, {}
        return changes

    def recall_trains(self, now_ms: int) -> Iterator[tuple[Train, Booking]]:
        """The trains that were on the track when the records were written."""
        for key, value in self._records.items():
            if key.startswith(_TRAIN):
                number, facts = int(key.removeprefix(_TRAIN)), json.loads(value)
                plans = [self._plan(**trip) for trip in facts["trips"]]
                holding, own, (heard_on, told, *stations), *holds = json.loads(
                    self._records[f"{_HELD}{number}"]
                )
                held = Authority(number, plans[0].route, *holding)
                train = Train(number, Vehicle(**facts["vehicle"]), facts["trip"], plans, held, *own)
                train.holds = {each[1]: Hold(Restriction(*each), now_ms) for each in holds}
                yield train, Booking(set(stations), heard_on, told)

    def recall_orders(self) -> Iterator[Standing]:
        """The orders that were in force."""
        for key, value in self._records.items():
            if key.startswith(_ORDER) and isinstance(
                order := decode_order(json.loads(value)), Standing
            ):
                yield order

    def confirm(self) -> None:
        """The operator has accounted for the whole line."""
        self.is_confirmed = True
        self._changes[_LINE] = self._line

    def enter(self, train: Train) -> None:
        """What changes of a train only with its trip or its route."""
        trips = [
            {
                "direction": plan.trip.direction.value,
                "calls": [vars(call) for call in plan.trip.calls],
                "via": plan.trip.via,
                "route": plan.route.segments,
            }
            for plan in train.plans
        ]
        facts = {"vehicle": asdict(train.vehicle), "trip": train.trip, "trips": trips}
        self._changes[f"{_TRAIN}{train.number}"] = json.dumps(facts)

    def hold(self, train: Train, booking: Booking) -> None:
        """What a train holds now. Each report changes it, so its JSON is written by hand."""
        held, stations, holds = train.held, "", ""
        for station in sorted(booking.stations):
            stations += f", {station}"
        for hold in train.holds.values():
            holds += f", {list(hold.restriction)}"
        record = (
            f"[[{held.safe_rear_mm}, {held.stop_limit_mm}, {held.held_to_mm}], "
            f"[{train.front_mm}, {train.routed_to_mm}, {1 if train.is_settled else 0}], "
            f"[{booking.heard_on}, {booking.told}{stations}]{holds}]"
        )
        if record != self._held.get(train.number):
            self._changes[f"{_HELD}{train.number}"] = self._held[train.number] = record

    def leave(self, train: int) -> None:
        """A train is off the track."""
        self._held.pop(train, None)
        self._changes[f"{_TRAIN}{train}"] = self._changes[f"{_HELD}{train}"] = None

    def impose(self, order: Standing) -> None:
        """An order is in force."""
        self._changes[_ORDER + order.id] = json.dumps(encode_order(order))

    def lift(self, order_id: str) -> None:
        """An order has ended."""
        self._changes[_ORDER + order_id] = None

    def _plan(
        self, direction: int, calls: list[dict[str, Any]], via: list[str], route: list[int]
    ) -> Plan:
        made = tuple(Call(platforms=tuple(call.pop("platforms")), **call) for call in calls)
        trip = Trip(Direction(direction), made, tuple(via))
        return Plan(Route(self._config.layout.network, trip.direction, route), trip, self._config)


def _fingerprint(network: Network) -> str:
    """Of all that gives a stored place its meaning: the segments, and how they meet and foul."""
    return sha256(
        json.dumps([network.length_mm, network.segments, network.foulings]).encode()
    ).hexdigest()
