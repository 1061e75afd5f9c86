"""railrig's controllers, each without the one defence that an incident lacked."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from hil.controllers import Onboard, Wayside


class NoSpeedCheck(Onboard):
    """Amagasaki: nothing makes the train slow down for a lower limit ahead."""

    def __init__(self, start: Mapping[str, Any]) -> None:
        told = deepcopy(start)
        limits = told["config"]["path"]["limits_kmh"]
        limits["values"] = [max(limits["values"])] * len(limits["values"])
        super().__init__(told)


class LosesLimits(Wayside):
    """Cambrian: a restart does not reload the temporary speed limits."""

    def __init__(self, start: Mapping[str, Any]) -> None:
        kept = {key: text for key, text in start["records"].items() if not key.startswith("order/")}
        super().__init__({**start, "records": kept})


class BelievesCircuits(Wayside):
    """Washington: a train that no track circuit shows is taken not to be there."""

    def __init__(self, start: Mapping[str, Any]) -> None:
        super().__init__(start)
        self.vanished: list[int] = []

    def step(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Forget each train that has vanished, as soon as it stands."""
        answer = super().step(request)
        self.vanished += [e["train"] for e in answer["events"] if e["kind"] == "train_vanished"]
        for train in self.vanished[:]:
            order = {"kind": "remove", "train": train}
            obeyed = self.order({"time_ms": request["time_ms"], "order": order})
            answer["records"] |= obeyed["records"]
            if obeyed["refusal"] is None:
                self.vanished.remove(train)
        return answer


class ShortensTrains(Wayside):
    """Joo Koon: a train of six cars is protected as one of three."""

    def order(self, request: Mapping[str, Any]) -> dict[str, Any]:
        """Enter each train with half its length."""
        told = deepcopy(request)
        if vehicle := told["order"].get("vehicle"):
            vehicle["length_mm"] //= 2
        return super().order(told)
