"""Holds trains to the control room's orders, whatever the wayside has made of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from hil._monitor.deadline import Deadline
from hil._monitor.findings import At, Finding, Findings, Floats
from hil._monitor.limits import OVERSPEED_KMH, is_on
from hil._recording import Block
from hil._rigs import Imposed
from hil._scenario import Scenario
from hil._summary import Violation
from railway._track import Route
from railway._units import KMH_PER_MPS
from wayside._orders import LowAdhesion, SpeedLimit, StopTrain

RULE = "order"


class OrderWatch:
    """An order binds a train as soon as that could have braked for it."""

    def __init__(self, scenario: Scenario, imposed: Sequence[Imposed], findings: Findings) -> None:
        self._scenario = scenario
        self._imposed = imposed
        self._findings = findings
        self._deadlines: dict[int, Deadline] = {}

    def watch(self, block: Block, ways: list[Route], rear_m: Floats) -> Floats:
        """Check the next block. Returns the temporary limit on each train in each cycle."""
        speed_kmh, time_ms = KMH_PER_MPS * block["speed_mps"].astype(float), block["time_ms"][:, 0]
        limit_kmh, disobeyed = np.full(block.shape, np.inf), np.full(block.shape, -1)
        for place, imposed in enumerate(self._imposed):
            to_ms = np.inf if imposed.to_ms is None else imposed.to_ms
            if isinstance(imposed.order, LowAdhesion):  # what comes of ignoring that is an overrun
                continue
            if not (cycles := (time_ms >= imposed.from_ms) & (time_ms < to_ms)).any():
                continue
            for column, way in enumerate(ways):
                most_kmh = self._most_kmh(place, block[:, column], way, rear_m[:, column])
                most_kmh[~cycles] = np.inf
                if isinstance(imposed.order, SpeedLimit):
                    limit_kmh[:, column] = np.minimum(limit_kmh[:, column], most_kmh)
                    most_kmh += OVERSPEED_KMH
                disobeyed[speed_kmh[:, column] > most_kmh, column] = place

        def detail(at: At) -> str:
            where = self._findings.place(block["train"][at], block["front_m"][at])
            text = self._imposed[disobeyed[at]].text
            return f"{speed_kmh[at]:.1f} km/h at {where}, against the order {text}"

        self._findings.note(block, Finding(RULE, disobeyed >= 0, detail))
        return limit_kmh

    def refusals(self) -> Iterator[Violation]:
        """Each standing order has been checked, so a wayside has no cause to refuse one."""
        for each in self._imposed:
            if each.refusal:
                detail = f"refused the order {each.text}: {each.refusal}"
                time_s = each.from_ms / 1000
                yield Violation(kind=RULE, time_s=time_s, train="wayside", detail=detail)

    def _most_kmh(self, place: int, rows: Block, way: Route, rear_m: Floats) -> Floats:
        imposed = self._imposed[place]
        if place not in self._deadlines:
            self._deadlines[place] = Deadline(self._scenario, imposed.from_ms)
        order, most_mps = imposed.order, self._deadlines[place].most_mps(rows, way)
        if isinstance(order, StopTrain):
            binds = rows["train"] == order.train
        else:
            binds = is_on(way, order.stretch, rear_m, rows["front_m"])
        if isinstance(order, SpeedLimit):
            most_mps = np.maximum(most_mps, order.speed_mm_s / 1000)
        return np.where(binds, KMH_PER_MPS * most_mps, np.inf)
