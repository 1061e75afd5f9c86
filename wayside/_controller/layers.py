"""The wayside's three layers. A train is entered in all of them, and in the store, at once."""

from collections.abc import Mapping

from hal._journal import Journal
from wayside._config import WaysideConfig
from wayside._control_room import StandingOrders
from wayside._crossings import Crossings
from wayside._dispatching import Dispatcher
from wayside._panel import Panel
from wayside._radio import Booking
from wayside._records import Entry, Records
from wayside.interlocking._routes import Routes
from wayside.separation._limits import Limits


class Layers:
    """It starts from the records of the store. Only a layer changes its own part of an entry."""

    def __init__(
        self, now_ms: int, config: WaysideConfig, records: Mapping[str, str], journal: Journal
    ) -> None:
        self.separation = Limits(config)
        self.interlocking = Routes(now_ms, config)
        self.crossings = Crossings(now_ms, config)
        self.panel = Panel(self.interlocking, self.separation)
        self.dispatcher = Dispatcher(config, self.panel, journal)
        self.standing = StandingOrders()
        self.records = Records(config, records)
        self.entries: dict[int, Entry] = {}
        for entry, booking in self.records.recall_trains(now_ms):
            self.put(entry, booking)
        self.standing.by_id = {order.id: order for order in self.records.recall_orders()}
        if blocked := self.standing.blocked():
            self.dispatcher.changes.avoid(blocked)

    def put(self, entry: Entry, booking: Booking) -> None:
        """Enter a train, with all that it holds."""
        number = entry.service.number
        self.entries[number] = entry
        self.separation.put(entry.grant, booking)
        self.interlocking.put(entry.service.route)
        self.crossings.by_train[number] = entry.comer
        self.dispatcher.put(entry.service)

    def drop(self, number: int) -> None:
        """Free all that a train holds."""
        del self.entries[number], self.crossings.by_train[number]
        self.separation.drop(number)
        self.interlocking.drop(number)
        self.dispatcher.drop(number)
        self.panel.changed.discard(number)

    def record(self, entry: Entry) -> None:
        """Have a train's plans made durable, and what it holds."""
        self.records.enter(entry.service)
        self.remember(entry)

    def remember(self, entry: Entry) -> None:
        """Have what a train holds made durable, and any slot that it has taken from another."""
        slots = self.separation.slots
        self.records.hold(entry, slots.by_train[entry.grant.train.number])
        while slots.displaced:
            if other := self.entries.get(slots.displaced.pop()):
                self.records.hold(other, slots.by_train[other.service.number])
