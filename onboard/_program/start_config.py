"""All that an onboard controller starts from, and the same as plain data."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hal._external import plain
from onboard._config import OnboardConfig
from onboard._controller import Memo


class OnboardStart(NamedTuple):
    """`seed` is new at each start. `memo` is what an earlier run has left."""

    config: OnboardConfig
    seed: bytes
    memo: Memo | None

    def without_key(self) -> dict[str, Any]:
        """As a tape holds it. An external controller also gets `key`."""
        told = {name: value for name, value in vars(self.config).items() if name != "key"}
        config = plain(told | {"path": None}) | {"path": _plain_path(self.config.path)}
        return {"config": config, "seed": self.seed.hex(), "memo": plain(self.memo)}

    @classmethod
    def read(cls, written: Mapping[str, Any], key: bytes) -> "OnboardStart":
        """The way back."""
        config = {**written["config"], "key": key}
        if memo := written["memo"]:
            memo = {**memo, "path": bytes.fromhex(memo.get("path", ""))}
        return _adapter().validate_python((config, bytes.fromhex(written["seed"]), memo))


#: It is long, and the same for all trains of one direction.
_plain_path = lru_cache(2)(plain)


@cache
def _adapter() -> TypeAdapter[OnboardStart]:
    return TypeAdapter(OnboardStart)
