"""Feeds a wayside program's tape to a controller."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hal._external import ExternalController
from hal._journal import Journal
from hal._ports import Reception
from hal._tape import first_difference
from wayside._config import WaysideConfig
from wayside._orders import WaysideDownError, decode_order
from wayside._program.external import ExternalWayside
from wayside._program.program import Controller, start_controller, taped
from wayside._program.start_config import WaysideStart

_OUTPUTS = ("the slots that it opens", "what it sends by radio", "the lines that it sets")


class WaysideReplay:
    """With a `config`, the controller is told that, and not what was recorded."""

    def __init__(
        self,
        keys: Mapping[int, bytes],
        external: ExternalController | None,
        config: WaysideConfig | None,
    ) -> None:
        self._keys = keys
        self._external = external
        self._config = config
        self._controller: Controller | None = None
        self.journal = Journal()

    def start(self, written: Mapping[str, Any]) -> None:
        """The program was started, or started again."""
        self.close()
        start = WaysideStart.read(written, self._keys)
        if self._config:
            start = start._replace(config=replace(self._config, keys=self._keys))
        self._controller = start_controller(start, self.journal, self._external)

    def compare(self, entry: Any) -> str | None:
        """Run a recorded cycle or order. Returns how its outputs differ now, if they do."""
        assert self._controller
        if isinstance(entry, dict):
            try:
                refusal, _ = self._controller.order(entry["time_ms"], decode_order(entry["order"]))
            except WaysideDownError as error:
                refusal = str(error)
            what = f"its answer to the order {entry['order']['kind']}"
            return first_difference([what], [entry["refusal"] or "done"], [refusal or "done"])
        now_ms, heard, failed, levels, *recorded = entry
        inputs = (frozenset(failed), None if levels is None else int(levels, 16))
        outputs = self._controller.step(now_ms, [Reception(*each) for each in heard], *inputs)
        return first_difference(_OUTPUTS, recorded, taped(outputs))

    def close(self) -> None:
        """End an external controller's process."""
        if isinstance(self._controller, ExternalWayside):
            self._controller.close()
