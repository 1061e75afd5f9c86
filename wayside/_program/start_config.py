"""All that a wayside controller starts from, and the same as plain data."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hal._external import plain
from wayside._config import WaysideConfig


class WaysideStart(NamedTuple):
    """`seed` is new at each start. `records` are the store's."""

    config: WaysideConfig
    seed: bytes
    time_ms: int
    records: Mapping[str, str]

    def without_keys(self) -> dict[str, Any]:
        """As a tape holds it. An external controller also gets `keys`."""
        written: dict[str, Any] = plain(self)
        del written["config"]["keys"]
        if not self.config.gravity_blocks:  # no external controller is ever told of any
            del written["config"]["gravity_blocks"]
        return written | {"circuits": plain(self.config.layout.circuits)}

    @classmethod
    def read(cls, written: Mapping[str, Any], keys: Mapping[int, bytes]) -> "WaysideStart":
        """The way back."""
        config = _adapter().validate_python({**written["config"], "keys": keys})
        seed = bytes.fromhex(written["seed"])
        return cls(config, seed, written["time_ms"], written["records"])


@cache
def _adapter() -> TypeAdapter[WaysideConfig]:
    return TypeAdapter(WaysideConfig)
