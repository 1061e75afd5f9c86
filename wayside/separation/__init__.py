"""Separation: how far each train may go. Its stop limit, or movement authority, follows the next.

    separation = Separation(line)
    separation.admit(1, path, 120_000, 198_000, 202_000)
    stop_limit_mm = separation.extend(1, 2_000_000)

This is the occupancy that the wayside program runs. There it has fixed blocks beside moving block.
docs/wayside.md has the rules.
"""

from wayside.separation._separation import Holding, Separation

# The rest of `wayside` also uses `_authority`, `_blocks`, `_overruns` and `_limits`.
__all__ = ["Holding", "Separation"]
