"""Whether a train's brakes are fit for a line. Protection rests on that."""

from collections.abc import Iterable
from pathlib import Path

from onboard.protection._models import worst_rollback_m
from railway import InputError
from railway._stock import ROLLBACK_MM, Stock
from railway._track import Alignment, Direction, Network
from railway._units import GRAVITY_MPS2

_STOPPING_FACTOR = 1.12
_HOLDING_SPARE_MPS2 = 0.02


def check_brakes(
    stock: Stock, network: Network, directions: Iterable[Direction], file: Path | str, key: str
) -> None:
    """Refuse a train that could not be held: on a line in some directions, or in a network."""
    if network.is_uniform:
        for direction in directions:
            _check(stock, network.alignments[0], direction, "", file, key)
        return
    for track in network.tracks:
        for direction in Direction:
            _check(stock, network.alignment(track), direction, f" on {track!r}", file, key)


def _check(
    stock: Stock, line: Alignment, direction: Direction, where: str, file: Path | str, key: str
) -> None:
    gradients = line.gradients_permille.mapped(lambda permille: direction.value * permille)
    needed_mps2, at_mm, permille = max(
        (holding_mps2(stock, permille), at_mm, permille) for at_mm, permille in gradients
    )
    for name in ("service_brake_mps2", "emergency_brake_mps2"):
        if getattr(stock, name) < needed_mps2:
            cause = (
                f"{getattr(stock, name):g} cannot hold the train on the {permille:g} ‰ from "
                f"{line.chainage.position_m(at_mm):.10g} m{where}, "
                f"which takes {needed_mps2 + 0.005:.2f}"
            )
            raise InputError(file, f"{key}.{name}", cause)
    steepest = max(gradients.values)
    if rolls_back_too_far(stock, steepest):
        rolled_m = worst_rollback_m(stock, steepest)
        cause = (
            f"if traction fails on the {steepest:g} ‰, the train rolls back {rolled_m:.1f} m "
            f"before its brake holds it, and {ROLLBACK_MM // 1000} m is allowed; "
            "it needs a quicker or a stronger brake"
        )
        raise InputError(file, key, cause)


def holding_mps2(stock: Stock, permille: float) -> float:
    """The least brake rate for a gradient. On a fall it must stop the train, not just hold it."""
    if permille > 0:
        return _HOLDING_SPARE_MPS2 - stock.gravity_mps2(permille)
    return _HOLDING_SPARE_MPS2 - _STOPPING_FACTOR * GRAVITY_MPS2 * permille / 1000


def rolls_back_too_far(stock: Stock, permille: float) -> bool:
    """Whether a failed start up a gradient would break the limit on rollback."""
    return worst_rollback_m(stock, permille) > ROLLBACK_MM / 1000
