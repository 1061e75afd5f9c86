"""The wayside's state as records for its store, and back. docs/wayside.md has the format."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from hashlib import sha256
from typing import Any, NamedTuple

from hal._external import plain
from hal.radio import Restriction
from railway._timetable import Trip
from railway._track import Layout, Leg, Route
from wayside._config import WaysideConfig
from wayside._crossings import Comer, Hold
from wayside._dispatching import Service
from wayside._orders import Standing, Vehicle, decode_order, decode_trip, encode_order
from wayside._radio import Booking
from wayside._train import Train
from wayside.interlocking._locks import SetRoute
from wayside.interlocking._plan import Plan
from wayside.separation._authority import Authority
from wayside.separation._limits import Grant

_LINE, _TRAIN, _HELD, _ORDER = "line", "train/", "held/", "order/"


class Entry(NamedTuple):
    """One train, as each layer keeps it."""

    service: Service
    comer: Comer
    grant: Grant


class Records:
    """Gathers the changes that must be durable before anything that rests on them is sent."""

    def __init__(self, config: WaysideConfig, records: Mapping[str, str]) -> None:
        self._config = config
        self._records = records
        self._line = json.dumps({"track": _fingerprint(config.layout)})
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

    def recall_trains(self, now_ms: int) -> Iterator[tuple[Entry, Booking]]:
        """The trains that were on the track when the records were written."""
        for key, value in self._records.items():
            if key.startswith(_TRAIN):
                number, facts = int(key.removeprefix(_TRAIN)), json.loads(value)
                plans = [self._plan(trip) for trip in facts["trips"]]
                (
                    holding,
                    (front_mm, routed_to_mm, is_settled),
                    (heard_on, told, *stations),
                    *holds,
                ) = json.loads(self._records[f"{_HELD}{number}"])
                held = Authority(number, plans[0].route, *holding)
                train = Train(number, Vehicle(**facts["vehicle"]), facts["trip"], front_mm)
                service = Service(
                    train, SetRoute(held, plans[0], plans[0].gate_from(routed_to_mm)), plans[1:]
                )
                comer = Comer({each[1]: Hold(Restriction(*each), now_ms) for each in holds})
                entry = Entry(service, comer, Grant(train, held, bool(is_settled)))
                yield entry, Booking(set(stations), heard_on, told)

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

    def enter(self, service: Service) -> None:
        """What changes of a train only with its trip or its route."""
        train, trips = service.train, []
        for plan in service.plans:
            edges, signs = zip(*plan.route.legs, strict=True)
            trips.append(plain(plan.trip) | {"route": edges})
            if not plan.route.network.is_uniform:
                trips[-1] |= {"signs": signs, "route_from_mm": plan.route.from_mm}
        facts = {"vehicle": asdict(train.vehicle), "trip": train.trip, "trips": trips}
        self._changes[f"{_TRAIN}{train.number}"] = json.dumps(facts)

    def hold(self, entry: Entry, booking: Booking) -> None:
        """What a train holds now. Each report changes it, so its JSON is written by hand."""
        service, comer, grant = entry
        train, held, stations, holds = grant.train, grant.held, "", ""
        for station in sorted(booking.stations):
            stations += f", {station}"
        for hold in comer.holds.values():
            holds += f", {list(hold.restriction)}"
        record = (
            f"[[{held.safe_rear_mm}, {held.stop_limit_mm}, {held.held_to_mm}], "
            f"[{train.front_mm}, {service.route.routed_to_mm}, {1 if grant.is_settled else 0}], "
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

    def _plan(self, written: dict[str, Any]) -> Plan:
        trip: Trip = decode_trip(written)
        signs = written.get("signs") or [trip.direction.value] * len(written["route"])
        legs = [*map(Leg, written["route"], signs)]
        route = Route(self._config.layout.network, legs, written.get("route_from_mm"))
        return Plan(route, trip, self._config)


def _fingerprint(layout: Layout) -> str:
    """Of all that gives a stored place its meaning: the edges, and how they meet and foul."""
    network, edges = layout.network, [edge[:3] for edge in layout.network.edges]
    if form := layout.line_form:
        facts = [form.line.length_mm, edges, form.network.foulings]
    else:
        nodes = [(node.kind.value, *node[2:-1]) for node in network.nodes]
        facts = [edges, nodes, network.gauntlets]
    return sha256(json.dumps(facts).encode()).hexdigest()
