"""railrig's own onboard controller, behind the protocol of an external one."""

from collections.abc import Mapping
from typing import Any

from hal._external import NEWEST_PROTOCOL, drained, plain, plain_packets, receptions
from hal._journal import Journal
from onboard._controller import FIELDS, INDICATION, UNKNOWN
from onboard._program.program import start_controller
from onboard._program.start_config import OnboardStart


class ServedOnboard:
    """It has no attribute that a user's subclass could overwrite by chance."""

    #: The newest version of the protocol that it knows.
    protocol = NEWEST_PROTOCOL

    def __init__(self, start: Mapping[str, Any]) -> None:
        self.__journal = Journal()
        told = OnboardStart.read(start, bytes.fromhex(start["key"]))
        self.__own = start_controller(told, self.__journal, None)

    def step(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Run one cycle."""
        own, heard = self.__own, receptions(request["radio"])
        command, packets = own.step(request["time_ms"], bytes.fromhex(request["board"]), heard)
        values = INDICATION.unpack(own.indication())
        shown = {
            name: None if value == UNKNOWN else value
            for (name, _), value in zip(FIELDS, values, strict=True)
        }
        return {
            "board": command.hex(),
            "radio": plain_packets(packets),
            "shown": shown | {"finished": bool(shown["finished"])},
            "memo": plain(own.memo()),
            **drained(self.__journal),
        }
