"""The controller of a gravity railway. It holds each vehicle until the next block is clear.

Input n is high while block n is clear. Output n runs the lift, or opens the brake, at the end of
block n. With no power a lift stands and a brake is on, so the controller needs no store.
"""

from collections.abc import Iterable

from hal._ports import Reception
from wayside._controller import Outputs
from wayside._orders import Admit, ConfirmLine, Order, Remove


def releases(clear: int, blocks: int) -> int:
    """The outputs for some inputs. The terminus needs no block beyond it."""
    return clear >> 1 & (1 << blocks - 1) - 1 | 1 << blocks - 1


class GravityWayside:
    """It takes the place of `Wayside` in the same program."""

    is_confirmed = True

    def __init__(self, blocks: int) -> None:
        self._blocks = blocks
        self._may_load = False

    def order(self, now_ms: int, order: Order) -> tuple[str | None, dict[str, str | None]]:
        """Let one vehicle into the first block, if that was clear in the last cycle."""
        if isinstance(order, Admit):
            may_load, self._may_load = self._may_load, False
            return None if may_load else "the first block is not clear", {}
        is_known = isinstance(order, Remove | ConfirmLine)
        return None if is_known else "a gravity railway takes no such order", {}

    def step(
        self,
        now_ms: int,
        from_radio: Iterable[Reception],
        failed: frozenset[int],
        inputs: int | None,
    ) -> Outputs:
        """Run one cycle."""
        clear = inputs or 0
        self._may_load = bool(clear & 1)
        return Outputs({}, {}, [], {}, releases(clear, self._blocks))
