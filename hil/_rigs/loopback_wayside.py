"""The wayside program on the loopback rig, with a store that outlives its restarts."""

from hal._events import Journal
from hal._loopback import LoopbackGroundRadio
from hal._ports import Clock
from hal._store import SqliteStore
from hil._rigs.briefing import entropy, wayside_config
from hil._rigs.control_room import WaysideDownError
from hil._scenario.model import Scenario
from wayside._orders import Order
from wayside._program import WaysideProgram


class LoopbackWayside:
    """A restart keeps nothing of the program. Its store is a real SQLite database, in memory."""

    def __init__(
        self, scenario: Scenario, clock: Clock, radio: LoopbackGroundRadio, journal: Journal
    ) -> None:
        self._config = wayside_config(scenario)
        self._entropy = entropy(scenario, "wayside")
        self._clock = clock
        self._radio = radio
        self._journal = journal
        self._store = SqliteStore()
        self._program: WaysideProgram | None = None
        self.start()

    def start(self) -> None:
        """Start the program, unless it runs."""
        self._program = self._program or WaysideProgram(
            self._config, self._clock, self._radio, self._store, self._entropy, self._journal
        )

    def kill(self, lose_store: bool) -> None:
        """End the program at once."""
        self._program = None
        if lose_store:
            self._store.close()
            self._store = SqliteStore()

    def close(self) -> None:
        """Let go of the store."""
        self._store.close()

    def order(self, order: Order) -> str | None:
        """Give the program an order."""
        if self._program is None:
            raise WaysideDownError
        return self._program.order(order)

    def cycle(self) -> dict[int, int]:
        """Run one cycle. Returns the stop limits sent."""
        if self._program is None:
            self._radio.receive()
            return {}
        return self._program.cycle()
