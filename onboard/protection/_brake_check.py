"""Where a train's brakes are fit for the gradient under its whole length."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from onboard.protection._models import worst_rollback_m
from railway import InputError
from railway._stock import HOLDING_SPARE_MPS2, ROLLBACK_MM, Stock, stopping_mps2
from railway._timetable import Trip, route_trips
from railway._track import Route, Steps
from railway._units import milli

_STEP_PERMILLE = 10
_TABLES_KEPT = 64


class Way(NamedTuple):
    """As much of a route as a train's front runs over."""

    route: Route
    from_mm: int
    to_mm: int


class Unfit(NamedTuple):
    """From and to which place of its front a train may not be, and the mean gradient there."""

    from_mm: int
    to_mm: int
    permille: float


def ways_of(stock: Stock, start: Route, start_mm: int, trips: Sequence[Trip]) -> list[Way]:
    """For each trip, by its timetable: up to its last stop, or else to the end of its track."""
    length_mm, ways = milli(stock.length_m), []
    for route, trip, _ in route_trips(start, trips, length_mm, 0) or ():
        to_mm = min(trip.stops[-1].at_mm, route.to_mm) if trip.stops else route.to_mm
        ways.append(Way(route, start_mm, max(to_mm, start_mm)))
        start_mm = route.network.mirror_mm - to_mm + length_mm
    return ways


def check_brakes(stock: Stock, ways: Sequence[Way], file: Path | str, key: str) -> None:
    """Refuse a train that could not be held somewhere on its way."""
    for route, from_mm, to_mm in ways:
        met = [
            each
            for each in unfit_places(stock, route.path.gradients_permille)
            if each.from_mm <= to_mm and from_mm < each.to_mm
        ]
        if met:
            worst = max(met, key=lambda each: holding_mps2(stock, each.permille))
            place = route.words(max(worst.from_mm, from_mm))
            name, cause = why_unfit(stock, worst.permille, place)
            raise InputError(file, f"{key}.{name}" if name else key, cause)


def why_unfit(stock: Stock, permille: float, place: str) -> tuple[str, str]:
    """The key to blame, if there is one, and the cause."""
    needed_mps2 = holding_mps2(stock, permille)
    where = f"the {permille:.4g} ‰ that it meets at {place}"
    for name in ("service_brake_mps2", "emergency_brake_mps2"):
        if getattr(stock, name) < needed_mps2:
            takes = f"which takes {needed_mps2 + 0.005:.2f}"
            return name, f"{getattr(stock, name):.3g} cannot hold the train on {where}, {takes}"
    return "", (
        f"if traction fails on {where}, the train rolls back "
        f"{worst_rollback_m(stock, permille):.1f} m before its brake holds it, and "
        f"{ROLLBACK_MM // 1000} m is allowed; it needs a quicker or a stronger brake"
    )


@lru_cache(_TABLES_KEPT)
def unfit_places(stock: Stock, gradients_permille: Steps) -> tuple[Unfit, ...]:
    """Where it could not be stopped on a fall, or kept from rolling back on a rise. In order."""
    if _is_fit(stock, min(gradients_permille.values)) and _is_fit(
        stock, max(gradients_permille.values)
    ):
        return ()
    return tuple(
        sorted(each for sign in (1, -1) for each in _unfit(stock, gradients_permille, sign))
    )


def holding_mps2(stock: Stock, permille: float) -> float:
    """The least brake rate for a gradient. On a fall it must stop the train, not just hold it."""
    if permille > 0:
        return HOLDING_SPARE_MPS2 - stock.gravity_mps2(permille)
    return stopping_mps2(-permille)


def rolls_back_too_far(stock: Stock, permille: float) -> bool:
    """Whether a failed start up a gradient would break the limit on rollback."""
    return worst_rollback_m(stock, permille) > ROLLBACK_MM / 1000


def _is_fit(stock: Stock, permille: float) -> bool:
    is_held = holding_mps2(stock, permille) <= stock.weaker_brake_mps2
    return is_held and not rolls_back_too_far(stock, permille)


def _unfit(stock: Stock, gradients_permille: Steps, sign: int) -> Iterator[Unfit]:
    """The falls for a sign of 1, and the rises for -1."""
    signed = gradients_permille.mapped(lambda permille: sign * permille)
    means = signed.lowest_mean_under(milli(stock.length_m), _STEP_PERMILLE)
    for (from_mm, mean), to_mm in zip(means, (*means.starts_mm[1:], 2**31), strict=True):
        if mean < 0 and not _is_fit(stock, sign * mean):
            yield Unfit(from_mm, to_mm, sign * mean)
