"""Feeds an onboard program's tape to a controller."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from hal._external import ExternalController
from hal._journal import Journal
from hal._ports import Reception
from hal._tape import first_difference
from onboard._config import OnboardConfig
from onboard._program.external import ExternalOnboard
from onboard._program.program import Controller, start_controller
from onboard._program.start_config import OnboardStart

_OUTPUTS = ("the command to the board", "what it sends by radio")


class OnboardReplay:
    """`told_anew` may change the recorded configuration, but for what the rig had decided."""

    def __init__(
        self,
        key: bytes,
        external: ExternalController | None,
        told_anew: Callable[[OnboardConfig], OnboardConfig],
    ) -> None:
        self._key = key
        self._external = external
        self._told_anew = told_anew
        self._controller: Controller | None = None
        self.journal = Journal()

    def start(self, written: Mapping[str, Any]) -> None:
        """The program was started, or started again."""
        self.close()
        start = OnboardStart.read(written, self._key)
        old, new = start.config, self._told_anew(start.config)
        config = replace(new, zero_ms=old.zero_ms, edge_jitter_us=old.edge_jitter_us, key=old.key)
        start = start._replace(config=config)
        self._controller = start_controller(start, self.journal, self._external)

    def compare(self, entry: Any) -> str | None:
        """Run a recorded cycle. Returns how its outputs differ now, if they do."""
        assert self._controller
        now_ms, from_board, heard, *recorded = entry
        outputs = self._controller.step(now_ms, from_board, [Reception(*each) for each in heard])
        return first_difference(_OUTPUTS, recorded, outputs)

    def close(self) -> None:
        """End an external controller's process."""
        if isinstance(self._controller, ExternalOnboard):
            self._controller.close()
