"""The interlocking: whether a route may be set. It locks points, directions and fouled track.

    interlocking = Interlocking(line)
    interlocking.admit(1, line.path(via=["loop"]), 120_000, 198_000, 202_000)
    interlocking.set_route(1, 2_000_000)
    to_drive = interlocking.step(now_ms, {"west": "normal"})
    stop_limit_mm = interlocking.grant(1)

These are the locks and the points control that the wayside program runs. docs/networks.md has the
rules.
"""

from wayside.interlocking._interlocking import Interlocking

# The rest of `wayside` also uses `_plan`, `_locks` and `_routes`.
__all__ = ["Interlocking"]
