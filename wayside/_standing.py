"""The orders in force, and what they mean for one train."""

from hal._radio.messages import MAX_RESTRICTIONS, Restriction
from railway._path import Path
from wayside._orders import SpeedLimit, Standing, StopArea, StopTrain


class StandingOrders:
    """Orders by their ids."""

    def __init__(self) -> None:
        self.by_id: dict[str, Standing] = {}

    def halt_mm(self, train: int, path: Path, rear_mm: int) -> int | None:
        """The nearest place that a stop order bars to a train. It is the rear, if it must stand."""
        halts = []
        for order in self.by_id.values():
            if isinstance(order, StopTrain) and order.train == train:
                halts.append(rear_mm)
            elif isinstance(order, StopArea):
                extent = path.extent(order.stretch)
                if extent and extent[1] > rear_mm:
                    halts.append(max(extent[0], rear_mm))
        return min(halts, default=None)

    def restrictions(self, path: Path, from_mm: int, to_mm: int) -> tuple[Restriction, ...]:
        """The limits that touch a length of path. Too many for a message, and the last merge."""
        found = []
        for order in self.by_id.values():
            if isinstance(order, SpeedLimit):
                extent = path.extent(order.stretch)
                if extent and extent[0] <= to_mm and extent[1] >= from_mm:
                    found.append((*extent, order.speed_mm_s))
        found.sort()
        if len(found) > MAX_RESTRICTIONS:
            starts, ends, speeds = zip(*found[MAX_RESTRICTIONS - 1 :], strict=True)
            found[MAX_RESTRICTIONS - 1 :] = [(min(starts), max(ends), min(speeds))]
        return tuple(
            Restriction(path.position(start_mm), end_mm - start_mm, speed_mm_s)
            for start_mm, end_mm, speed_mm_s in found
        )
