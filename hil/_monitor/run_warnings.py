"""Warnings: what a scenario asks for and its run has never tried."""

from collections.abc import Iterator, Sequence

import numpy as np

from hil._recording import Block
from hil._rigs import Rig
from hil._scenario import Scenario, ScheduledFault, faults
from hil._summary import RunWarning, TrainSummary
from railway._track import Route, Stretch
from railway._units import milli
from wayside._orders import Lift

#: These change nothing while the train stands.
_NEED_MOTION = (
    faults.SensingFault,
    faults.BrakeWeak,
    faults.BrakeStrong,
    faults.Load,
    faults.VehicleStall,
)


class WarningWatch:
    """It must be shown every block of the trace."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        #: By their places in the scenario, from 1.
        self._faults = dict(enumerate(scenario.faults, start=1))

    def watch(self, block: Block, ways: dict[int, Route]) -> None:
        """Strike off the faults that have met a train in the next block."""
        first_ms, last_ms = block["time_ms"][[0, -1], 0].tolist()
        for place, entry in list(self._faults.items()):
            is_then = entry.from_ms <= last_ms and self._until_ms(entry) > first_ms
            if is_then and self._strikes(entry, block, ways):
                del self._faults[place]

    def warnings(self, rig: Rig, results: Sequence[TrainSummary]) -> Iterator[RunWarning]:
        """At the end of the run."""
        scenario, end = self._scenario, f"the run ends at {rig.now_ms / 1000:g} s"
        for train, result in zip(scenario.trains, results, strict=True):
            if result.entered_s is None:
                detail = f"{train.id} is due on the track at {train.enter_ms / 1000:g} s, and {end}"
                yield RunWarning(kind="train_never_entered", detail=detail)
        for place, entry in self._faults.items():
            if why := self._why_not(entry, rig.now_ms, results):
                detail = f"fault[{place}], {entry.fault.kind}: {why}"
                yield RunWarning(kind="fault_never_struck", detail=detail)
        lifted = {table.get("id") for table in scenario.written.order if table["kind"] == "lift"}
        for scheduled in rig.control_room.never_given():
            # An order whose `for_s` outlasts the run has been tried.
            if not isinstance(scheduled.order, Lift) or scheduled.order.id in lifted:
                detail = f"{scheduled.text} is due at {scheduled.at_ms / 1000:g} s, and {end}"
                yield RunWarning(kind="order_never_given", detail=detail)
        if numbers := sorted(rig.evidence.unread | rig.evidence.unchecked):
            names = ", ".join(scenario.trains[number].id for number in numbers)
            detail = (
                f"the bench cannot read the radio of {names}, so it has gone by the stop limits "
                "and the positions that the controllers declare"
            )
            yield RunWarning(kind="radio_not_read", detail=detail)

    def _until_ms(self, entry: ScheduledFault) -> float:
        """One that happens once does so in the first cycle that is due."""
        if entry.to_ms is None:
            return np.inf
        cycle_ms = self._scenario.cycle_ms if entry.fault.happens_once else 0
        return max(entry.to_ms, entry.from_ms + cycle_ms)

    def _strikes(self, entry: ScheduledFault, block: Block, ways: dict[int, Route]) -> bool:
        fault, time_ms = entry.fault, block["time_ms"][:, 0]
        is_then = (time_ms >= entry.from_ms) & (time_ms < self._until_ms(entry))
        rows = block[is_then][:, np.isin(block["train"][0], list(entry.trains))]
        if not rows.size or isinstance(fault, faults.PlatformHold):
            return False
        if isinstance(fault, faults.BaliseMissing):
            return any(self._passes_a_balise(each, ways[each["train"][0]]) for each in rows.T)
        if places := fault.places(self._scenario.layout):
            return any(
                self._has_ahead(each[0], ways[each["train"][0]], place)
                for each in rows.T
                for place in places
            )
        return not isinstance(fault, _NEED_MOTION) or bool(rows["speed_mps"].any())

    def _has_ahead(self, row: np.void, way: Route, place: Stretch) -> bool:
        """Whether a train has yet to leave a place behind it, or to turn back."""
        train = self._scenario.trains[row["train"]]
        is_ahead = any(
            row["front_m"] - train.stock.length_m <= mm / 1000 for _, mm in way.abreast(place)
        )
        return bool(is_ahead or row["trip"] + 1 < len(train.trips))

    def _passes_a_balise(self, rows: Block, way: Route) -> bool:
        to_m = rows["front_m"][-1] + rows["speed_mps"][-1] * self._scenario.cycle_ms / 1000
        return any(rows["front_m"][0] < each.at_mm / 1000 <= to_m for each in way.path.balises)

    def _why_not(
        self, entry: ScheduledFault, end_ms: int, results: Sequence[TrainSummary]
    ) -> str | None:
        fault = entry.fault
        if isinstance(fault, faults.PlatformHold):
            made = {each.station for number in entry.trains for each in results[number].arrivals}
            return None if fault.station in made else f"its train never stops at {fault.station}"
        if entry.from_ms >= end_ms:
            return (
                f"it is due at {entry.from_ms / 1000:g} s, and the run ends at {end_ms / 1000:g} s"
            )
        if isinstance(fault, faults.BaliseMissing):
            return "no train that it is of passes a balise while it lasts"
        if isinstance(fault, _NEED_MOTION):
            return "no train that it is of moves while it lasts"
        if isinstance(fault, faults.TrainFault):
            return "no train that it is of is on the track in a cycle while it lasts"
        if isinstance(fault, faults.WaysideRestart) or self._kept_one_out(entry, end_ms, results):
            return None
        return "no train is on its way there while it lasts"

    def _kept_one_out(
        self, entry: ScheduledFault, end_ms: int, results: Sequence[TrainSummary]
    ) -> bool:
        """Whether any train has waited to be put on the track while a fault lasted."""
        for train, result in zip(self._scenario.trains, results, strict=True):
            entered_ms = end_ms if result.entered_s is None else milli(result.entered_s)
            if max(train.enter_ms, entry.from_ms) < min(entered_ms, self._until_ms(entry)):
                return True
        return False
