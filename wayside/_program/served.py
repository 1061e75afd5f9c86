"""railrig's own wayside controller, behind the protocol of an external one."""

from collections.abc import Mapping
from typing import Any

from hal._external import NEWEST_PROTOCOL, drained, plain_packets, receptions
from hal._journal import Journal
from wayside._orders import decode_order
from wayside._program.external import high_lines, levels_of
from wayside._program.program import start_controller
from wayside._program.start_config import WaysideStart


class ServedWayside:
    """It has no attribute that a user's subclass could overwrite by chance."""

    #: The newest version of the protocol that it knows.
    protocol = NEWEST_PROTOCOL

    #: The kinds of order that it knows, of those that protocol 1 does not demand.
    optional_orders: tuple[str, ...] = ("on_sight",)

    def __init__(self, start: Mapping[str, Any]) -> None:
        self.__journal = Journal()
        keys = {int(train): bytes.fromhex(key) for train, key in start["keys"].items()}
        told = WaysideStart.read(start, keys)
        self.__own = start_controller(told, self.__journal, None)

    def order(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Carry out an order, or say why not."""
        refusal, records = self.__own.order(request["time_ms"], decode_order(request["order"]))
        return {"refusal": refusal, "records": records, **drained(self.__journal)}

    def step(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Run one cycle."""
        outputs = self.__own.step(
            request["time_ms"],
            receptions(request["radio"]),
            frozenset(request["failed_stations"]),
            None if request["lines"] is None else levels_of(request["lines"]),
        )
        return {
            "records": outputs.records,
            "slots": [{"train": n, "stations": held} for n, held in outputs.slots.items()],
            "radio": plain_packets(outputs.packets),
            "grants": [{"train": n, "limit_mm": mm} for n, mm in outputs.grants.items()],
            "lines": high_lines(outputs.lines),
            **drained(self.__journal),
        }
