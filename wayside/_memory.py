"""The wayside's state as records for its store, and back. docs/wayside.md has the format."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from hashlib import sha256

from railway._path import Paths, Stretch
from railway._track import Direction, Leg, Track
from wayside._authority import Authority
from wayside._handover import Booking
from wayside._orders import SpeedLimit, Standing, StopArea, StopTrain

_LINE, _TRAIN, _HELD, _ORDER = "line", "train/", "held/", "order/"
_ORDER_KINDS = {SpeedLimit: "speed_limit", StopTrain: "stop_train", StopArea: "stop_area"}


class Memory:
    """Gathers the changes that must be durable before anything that rests on them is sent."""

    def __init__(self, track: Track, records: Mapping[str, str]) -> None:
        self._records = records
        self._line = json.dumps({"track": _fingerprint(track)})
        self._changes: dict[str, str | None] = {}
        #: Whether the records are those of a confirmed line, and of this track.
        self.is_confirmed = records.get(_LINE) == self._line
        if _LINE in records and not self.is_confirmed:
            self._changes = dict.fromkeys(records)
            self._records = {}

    def take_changes(self) -> dict[str, str | None]:
        """What has changed since the last call."""
        changes, self._changes = self._changes, {}
        return changes

    def recall_trains(self, paths: Paths) -> Iterator[tuple[int, Authority, Booking]]:
        """The trains that were on the track when the records were written."""
        for key, value in self._records.items():
            if key.startswith(_TRAIN):
                train, facts = int(key.removeprefix(_TRAIN)), json.loads(value)
                path = paths.over(
                    tuple(Leg(number, Direction(way)) for number, way in facts["legs"])
                )
                *places, heard_on, told, stations = json.loads(self._records[f"{_HELD}{train}"])
                authority = Authority(path, facts["length_mm"], *places)
                yield train, authority, Booking(set(stations), heard_on, told)

    def recall_orders(self) -> Iterator[Standing]:
        """The orders that were in force."""
        classes = {name: order_class for order_class, name in _ORDER_KINDS.items()}
        for key, value in self._records.items():
            if key.startswith(_ORDER):
                fields = json.loads(value)
                if "stretch" in fields:
                    fields["stretch"] = Stretch(*fields["stretch"])
                yield classes[fields.pop("kind")](**fields)

    def confirm(self) -> None:
        """The operator has accounted for the whole line."""
        self.is_confirmed = True
        self._changes[_LINE] = self._line

    def enter(self, train: int, authority: Authority) -> None:
        """What never changes of a train."""
        legs = [(leg.segment, leg.direction.value) for leg in authority.path.legs]
        facts = {"legs": legs, "length_mm": authority.length_mm}
        self._changes[f"{_TRAIN}{train}"] = json.dumps(facts)

    def hold(self, train: int, held: Authority, booking: Booking) -> None:
        """What a train holds now. Python prints a list of integers as JSON does, and faster."""
        places = [held.safe_rear_mm, held.front_mm, held.stop_limit_mm, held.held_to_mm]
        radio = [booking.heard_on, booking.told, sorted(booking.stations)]
        self._changes[f"{_HELD}{train}"] = str([*places, *radio])

    def leave(self, train: int) -> None:
        """A train is off the track."""
        self._changes[f"{_TRAIN}{train}"] = self._changes[f"{_HELD}{train}"] = None

    def impose(self, order: Standing) -> None:
        """An order is in force."""
        fields = {"kind": _ORDER_KINDS[type(order)], **asdict(order)}
        self._changes[_ORDER + order.id] = json.dumps(fields)

    def lift(self, order_id: str) -> None:
        """An order has ended."""
        self._changes[_ORDER + order_id] = None


def _fingerprint(track: Track) -> str:
    """Of all that gives a stored position its meaning: the segments, and how they meet."""
    meetings = [*track.joints, *((p.toe, p.normal, p.reverse) for p in track.points)]
    ends = [[(leg.segment, leg.direction.value) for leg in legs] for legs in meetings]
    lengths_mm = [segment.length_mm for segment in track.segments]
    return sha256(json.dumps([lengths_mm, ends]).encode()).hexdigest()
