"""Turns what the plant did to a board's pins in one step into a segment for the stimulus board."""

from typing import Any, NamedTuple

from firmware_sim._firmware.host_port import HostBoard
from hal._boards import Edges, Segment, since_us


class Pins(NamedTuple):
    """A host board's counts at one moment."""

    now_us: int
    counts: list[int]
    edges_us: list[int]
    telegrams: int
    balise: int
    latched: list[int]

    @classmethod
    def of(cls, board: Any) -> "Pins":
        """From a `host_board *`."""
        sensors, telegram = board.core.sensor, board.core.status.telegram
        counts, edges_us = [each.count for each in sensors], [each.edge_us for each in sensors]
        return cls(
            board.now_us, counts, edges_us, telegram.number, telegram.balise, [*telegram.count]
        )


class SegmentCutter:
    """Follows a host board's pins."""

    def __init__(self, board: HostBoard) -> None:
        self._board = board
        self._before = Pins.of(board.pins)

    def take(self) -> Segment:
        """What has happened to them since the last call."""
        before, self._before = self._before, Pins.of(self._board.pins)
        return segment_between(before, self._before)


def segment_between(before: Pins, after: Pins) -> Segment:
    """Each sensor's last edge keeps its time exactly. The others are spaced evenly up to it."""
    wheels = (_edges(before, after, 0), _edges(before, after, 1))
    telegram = None
    if after.telegrams != before.telegrams:
        sensor = max((0, 1), key=lambda sensor: abs(wheels[sensor].number))
        passed = abs(since_us(after.latched[sensor], before.counts[sensor]))
        _, first_us, period_us = wheels[sensor]
        telegram = (max(first_us + (passed - 0.5) * period_us, 0), after.balise)
    return Segment(since_us(after.now_us, before.now_us), wheels, telegram)


def _edges(before: Pins, after: Pins, sensor: int) -> Edges:
    number = since_us(after.counts[sensor], before.counts[sensor])
    if number == 0:
        return Edges()
    last_us = since_us(after.edges_us[sensor], before.now_us)
    period_us = abs(since_us(after.edges_us[sensor], before.edges_us[sensor]) / number)
    if (abs(number) - 1) * period_us > last_us:  # the edge before these is long past
        period_us = last_us / abs(number)
    return Edges(number, last_us - (abs(number) - 1) * period_us, period_us)
