"""All that a wayside controller starts from, and the same as plain data."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hal._external import plain
from railway._track import Layout, LineForm
from wayside._config import WaysideConfig


class WaysideStart(NamedTuple):
    """`seed` is new at each start. `records` are the store's."""

    config: WaysideConfig
    seed: bytes
    time_ms: int
    records: Mapping[str, str]

    def without_keys(self) -> dict[str, Any]:
        """As a tape holds it, with a line in its own terms. An external one also gets `keys`."""
        layout = self.config.layout
        told = vars(self.config) | {"layout": layout.line_form or layout}
        written: dict[str, Any] = plain(self._asdict() | {"config": told})
        del written["config"]["keys"]
        if not self.config.gravity_blocks:  # no external controller is ever told of any
            del written["config"]["gravity_blocks"]
        return written | {"circuits": plain(self.config.layout.circuits)}

    @classmethod
    def read(cls, written: Mapping[str, Any], keys: Mapping[int, bytes]) -> "WaysideStart":
        """The way back."""
        layout = written["config"]["layout"]
        if "line" in layout:
            layout = Layout.of(_adapter(LineForm).validate_python(layout))
        told = {**written["config"], "layout": layout, "keys": keys}
        config = _adapter(WaysideConfig).validate_python(told)
        seed = bytes.fromhex(written["seed"])
        return cls(config, seed, written["time_ms"], written["records"])


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
