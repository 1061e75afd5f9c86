"""The orders in force, and what they mean for one train."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from hal import radio
from hal.radio import MAX_RESTRICTIONS, Restriction
from railway._track import Route, Stretch
from wayside._orders import LowAdhesion, SpeedLimit, Standing, StopArea, StopTrain
from wayside.separation._authority import Authority

S = TypeVar("S", Restriction, radio.LowAdhesion)


class StandingOrders:
    """Orders by their ids."""

    def __init__(self) -> None:
        self.by_id: dict[str, Standing] = {}

    def blocked(self) -> list[Stretch]:
        """The stopped areas that a route could avoid."""
        areas = (order.stretch for order in self.by_id.values() if isinstance(order, StopArea))
        return [stretch for stretch in areas if stretch.track is not None]

    def halts_mm(self, train: int, route: Route, rear_mm: int) -> list[int]:
        """Where each stop order bars the way to a train. It is the rear, if it must stand."""
        halts = []
        for order in self.by_id.values():
            if isinstance(order, StopTrain) and order.train == train:
                halts.append(rear_mm)
            elif isinstance(order, StopArea):
                extents_mm = route.extents(order.stretch)
                halts += [max(from_mm, rear_mm) for from_mm, to_mm in extents_mm if to_mm > rear_mm]
        return halts

    def restrictions(
        self, held: Authority, others: Sequence[Restriction]
    ) -> tuple[Restriction, ...]:
        """Those and the ordered ones, from a holding's rear on, as far as a message has room."""
        if not others and not self.by_id:
            return ()
        ordered = (
            Restriction(*extent_mm, order.speed_mm_s)
            for order in self.by_id.values()
            if isinstance(order, SpeedLimit)
            for extent_mm in held.route.extents(order.stretch)
        )
        return _fitted(Restriction, (*others, *ordered), held)

    def low_adhesion(self, held: Authority) -> tuple[radio.LowAdhesion, ...]:
        """The same of the stretches in which a train is to count on less."""
        if not self.by_id:
            return ()
        ordered = (
            radio.LowAdhesion(*extent_mm, order.decel_mm_s2)
            for order in self.by_id.values()
            if isinstance(order, LowAdhesion)
            for extent_mm in held.route.extents(order.stretch)
        )
        return _fitted(radio.LowAdhesion, ordered, held)


def _fitted(kind: type[S], stretches: Iterable[S], held: Authority) -> tuple[S, ...]:
    """If even those that touch the holding are too many, the last of them are merged."""
    ahead = sorted(each for each in stretches if each.to_mm >= held.safe_rear_mm)
    found = [each for each in ahead if each.from_mm <= held.stop_limit_mm]
    if len(found) < MAX_RESTRICTIONS:
        return tuple(ahead[:MAX_RESTRICTIONS])
    if len(found) > MAX_RESTRICTIONS:
        starts, ends, values = zip(*found[MAX_RESTRICTIONS - 1 :], strict=True)
        found[MAX_RESTRICTIONS - 1 :] = [kind(min(starts), max(ends), min(values))]
    return tuple(found)
