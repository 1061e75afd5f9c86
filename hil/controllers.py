"""railrig's own two controllers, as classes of the kind that a user writes.

Subclass one to change a part of it. `python -m hil.controllers` serves either as a program.
docs/controllers.md has the requests and the answers.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from hal._events import Journal
from hal._guest import host, messages
from onboard import _indication
from onboard._hosting import briefing as _onboard_briefing
from onboard._hosting import program as _onboard_program
from wayside._control_room import wire
from wayside._hosting import briefing as _wayside_briefing
from wayside._hosting import guest as _wayside_guest
from wayside._hosting import program as _wayside_program

__all__ = ["Onboard", "Wayside"]


class Onboard:
    """One train's controller."""

    def __init__(self, start: Mapping[str, Any]) -> None:
        self.__journal = Journal()
        briefing = _onboard_briefing.Briefing.read(start, bytes.fromhex(start["key"]))
        self.__own = _onboard_program.start_controller(briefing, self.__journal, None)

    def step(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Run one cycle."""
        own, heard = self.__own, messages.receptions(request["radio"])
        command, packets = own.step(request["time_ms"], bytes.fromhex(request["board"]), heard)
        values = _indication.INDICATION.unpack(own.indication())
        shown = {
            name: None if value == _indication.UNKNOWN else value
            for (name, _), value in zip(_indication.FIELDS, values, strict=True)
        }
        return {
            "board": command.hex(),
            "radio": _packets(packets),
            "shown": shown | {"finished": bool(shown["finished"])},
            "memo": messages.plain(own.memo()),
            **_drained(self.__journal),
        }


class Wayside:
    """The ground's controller."""

    #: The kinds of order that it knows, of those that protocol 1 does not demand.
    optional_orders: tuple[str, ...] = ("on_sight",)

    def __init__(self, start: Mapping[str, Any]) -> None:
        self.__journal = Journal()
        keys = {int(train): bytes.fromhex(key) for train, key in start["keys"].items()}
        briefing = _wayside_briefing.Briefing.read(start, keys)
        self.__own = _wayside_program.start_controller(briefing, self.__journal, None)

    def order(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Carry out an order, or say why not."""
        refusal, records = self.__own.order(request["time_ms"], wire.decode_order(request["order"]))
        return {"refusal": refusal, "records": records, **_drained(self.__journal)}

    def step(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Run one cycle."""
        outputs = self.__own.step(
            request["time_ms"],
            messages.receptions(request["radio"]),
            frozenset(request["failed_stations"]),
            None if request["lines"] is None else _wayside_guest.levels_of(request["lines"]),
        )
        return {
            "records": outputs.records,
            "slots": [{"train": n, "stations": held} for n, held in outputs.slots.items()],
            "radio": _packets(outputs.packets),
            "grants": [{"train": n, "limit_mm": mm} for n, mm in outputs.grants.items()],
            "lines": _wayside_guest.high_lines(outputs.lines),
            **_drained(self.__journal),
        }


def _packets(packets: Iterable[tuple[int, bytes]]) -> list[dict[str, Any]]:
    return [{"station": station, "data": data.hex()} for station, data in packets]


def _drained(journal: Journal) -> dict[str, Any]:
    counts = [{"train": t, "name": name, "count": n} for (t, name), n in journal.counts.items()]
    told = {"events": messages.plain(journal.events), "counts": counts}
    journal.events.clear()
    journal.counts.clear()
    return told


if __name__ == "__main__":
    host.serve({"onboard": Onboard, "wayside": Wayside}.__getitem__)
