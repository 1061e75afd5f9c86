"""All that an onboard controller starts from, and the same as plain data."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hal._guest.messages import plain
from onboard._config import OnboardConfig
from onboard._memo import Memo


class Briefing(NamedTuple):
    """`seed` is new at each start. `memo` is what an earlier run has left."""

    config: OnboardConfig
    seed: bytes
    memo: Memo | None

    def without_key(self) -> dict[str, Any]:
        """As a tape holds it. A guest also gets `key`."""
        written: dict[str, Any] = plain(self)
        del written["config"]["key"]
        return written

    @classmethod
    def read(cls, written: Mapping[str, Any], key: bytes) -> "Briefing":
        """The way back."""
        config = {**written["config"], "key": key}
        return _adapter().validate_python((config, bytes.fromhex(written["seed"]), written["memo"]))


@cache
def _adapter() -> TypeAdapter[Briefing]:
    return TypeAdapter(Briefing)
