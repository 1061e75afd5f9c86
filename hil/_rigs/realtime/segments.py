"""Turns what the plant did to a board's pins in one step into a segment for the stimulus board."""

from typing import Any, NamedTuple

from hal._errors import RigError
from hal._serial.board_clock import since_us
from hal._serial.frames import Kind
from hal._serial.stimulus import Edges, Played, Segment
from hil._rigs.realtime.probe import HANDSHAKE_S, Probe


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


def idle_report(stimulus: Probe) -> Played:
    """Wait until a stimulus board has nothing left to play, from whoever used it last."""
    stimulus.port.read()
    for kind, payload in stimulus.listen(HANDSHAKE_S):
        if kind == Kind.PLAYED and (report := Played.decode(payload)):
            if report.played == report.received:
                return report
            stimulus.send(Kind.SEGMENT, Segment(1000, last=True).encode(report.received))
    raise RigError(f"{stimulus.name}: the stimulus board does not come to rest")


def _edges(before: Pins, after: Pins, sensor: int) -> Edges:
    number = since_us(after.counts[sensor], before.counts[sensor])
    if number == 0:
        return Edges()
    last_us = since_us(after.edges_us[sensor], before.now_us)
    period_us = abs(since_us(after.edges_us[sensor], before.edges_us[sensor]) / number)
    if (abs(number) - 1) * period_us > last_us:  # the edge before these is long past
        period_us = last_us / abs(number)
    return Edges(number, last_us - (abs(number) - 1) * period_us, period_us)
