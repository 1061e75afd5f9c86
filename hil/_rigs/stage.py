"""What the bench and the judge need of anything that plays a scenario."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator

from firmware_sim.plant._lineside.lineside import Scene
from hal._events import Event, Journal
from hal._guest.pipe import FAILED
from hal._loopback import VirtualClock
from hil._record.recording import Reel
from hil._record.trace import Block
from hil._rigs.evidence import Evidence
from hil._rigs.faults.injector import Injector
from hil._scenario.model import Scenario
from wayside._control_room.order_book import ScheduledOrder

#: Takes a block of the trace, and the truth about the track throughout it.
Sink = Callable[[Block, Scene], None]


class Stage(ABC):
    """Runs a scenario a cycle at a time, and hands the trace to `sink` in blocks."""

    def __init__(self, scenario: Scenario, sink: Sink) -> None:
        self._scenario = scenario
        self._sink = sink
        self._clock = VirtualClock()
        self._injector = Injector(scenario.faults)
        self.journal = Journal()
        #: The journal's events, each with its time.
        self.events: list[tuple[int, Event]] = []
        self.has_failed = False
        self.evidence = Evidence()
        #: For each train, the longest time between two of the wayside's answers to it.
        self.longest_gaps_ms: dict[int, int] = {}

    @property
    def now_ms(self) -> int:
        """The plant's time, at the start of the next cycle."""
        return self._clock.time_ms

    @property
    def is_empty(self) -> bool:
        """Whether the last train has left."""
        return len(self.evidence.left_ms) == len(self._scenario.trains)

    @property
    def is_over(self) -> bool:
        """Whether the last train has left, or a user's controller has failed."""
        return self.has_failed or self.is_empty

    def take_tapes(self) -> Iterator[Reel]:
        """What the programs have taped since the last call."""
        return iter(())

    @abstractmethod
    def run_until(self, time_ms: int) -> None:
        """Run the cycles before a time, or until the last train has left."""

    @abstractmethod
    def flush(self) -> None:
        """Hand over what has been gathered of the trace."""

    @abstractmethod
    def on_track(self) -> Collection[int]:
        """The numbers of the trains that are there."""

    @abstractmethod
    def schedule(self, order: ScheduledOrder) -> None:
        """Add an order to the timeline."""

    @abstractmethod
    def close(self) -> None:
        """End the programs, and let go of all that is held."""

    def orders_never_given(self) -> list[ScheduledOrder]:
        """Those of the timeline that are still to come."""
        return []

    def closures(self) -> list[tuple[int, int, int]]:
        """Each time that a crossing has warned: its number, from when, and until when."""
        return []

    def _stamp_events(self, now_ms: int) -> None:
        if self.journal.events:
            self.events += [(now_ms, event) for event in self.journal.events]
            self.has_failed |= any(event.kind == FAILED for event in self.journal.events)
            self.journal.events.clear()
