"""What the wayside's parts share: the trains, and all that each of them holds."""

from collections.abc import Mapping

from hal._journal import Journal
from railway._track import Wiring
from wayside._config import WaysideConfig
from wayside._control_room import StandingOrders
from wayside._dispatching import Dispatcher, RouteChanges
from wayside._radio import Booking, Slots
from wayside._records import Records
from wayside._train import Train
from wayside.interlocking._locks import Locks
from wayside.interlocking._points import PointsControl
from wayside.separation._authority import Authorities
from wayside.separation._blocks import Blocks


class State:
    """It starts from the records of the store."""

    def __init__(
        self, now_ms: int, config: WaysideConfig, records: Mapping[str, str], journal: Journal
    ) -> None:
        network, wiring = config.layout.network, Wiring(config.layout)
        self.started_ms = now_ms
        self.config = config
        self.journal = journal
        self.trains: dict[int, Train] = {}
        self.authorities = Authorities(network)
        self.blocks = Blocks(config.layout, wiring)
        self.locks = Locks[Train]()
        self.points = PointsControl(now_ms, len(network.points), wiring, self.locks)
        self.dispatcher = Dispatcher(config, self.trains, self.locks, self.blocks)
        self.changes = RouteChanges(config, self.trains, self.locks, self.dispatcher, journal)
        self.slots = Slots(config)
        self.standing = StandingOrders()
        self.records = Records(config, records)
        #: The board's inputs, or None while it may still be starting.
        self.inputs: int | None = None
        #: Trains that are to be told something without waiting for their next report.
        self.urgent: set[int] = set()
        #: Those that may still hold a stop limit from before the store was lost.
        self.unsettled: set[int] = set()
        for train, booking in self.records.recall_trains(now_ms):
            self.put(train, booking)
        self.standing.by_id = {order.id: order for order in self.records.recall_orders()}
        self.changes.avoid(self.standing.blocked())

    @property
    def is_frozen(self) -> bool:
        """On one track, an old stop limit can be held for. In a network it could lie anywhere."""
        return bool(self.unsettled and self.config.layout.network.foulings)

    def put(self, train: Train, booking: Booking) -> None:
        """Enter a train, with all that it holds."""
        self.trains[train.number] = train
        self.authorities.put(train.held)
        self.locks.update(train)
        self.slots.put(train.number, booking)
        if not train.is_settled:
            self.unsettled.add(train.number)

    def drop(self, train: Train) -> None:
        """Free all that a train holds."""
        del self.trains[train.number]
        self.authorities.remove(train.held)
        self.locks.release(train)
        self.dispatcher.forget(train)
        self.slots.remove(train.number)
        for numbers in (self.urgent, self.unsettled, self.changes.changed):
            numbers.discard(train.number)

    def book(self, train: Train, wanted_mm: int) -> int | None:
        """Book slots toward a distance. Returns how far the train has them, if it has any."""
        direction = train.held.route.direction
        served_mm = self.slots.book(
            train.number, direction, train.front_mm, wanted_mm, self._follows
        )
        while self.slots.displaced:
            self.remember(self.trains[self.slots.displaced.pop()])
        return served_mm

    def remember(self, train: Train) -> None:
        """Have what a train holds now made durable."""
        self.records.hold(train, self.slots.by_train[train.number])

    def _follows(self, one: int, other: int) -> bool:
        """None follows a train that is not on the track yet."""
        if other not in self.trains:
            return False
        first, second = self.trains[other].held, self.trains[one].held
        same_way = first.route.direction is second.route.direction
        return same_way and second.safe_rear_mm < first.safe_rear_mm
