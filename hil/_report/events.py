"""The report's list of events: violations, interventions of protection, and what was noted."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from firmware_sim._plant import Brake
from hil._recording import Recording, measures
from hil._summary import Summary
from onboard._controller import Cause, Mode

#: Protection that brakes again for the same cause within this time is not listed again.
_SAME_BRAKE_S = 10

_CAUSES = {
    Cause.SPEED_LIMIT: "it met the pattern of a speed limit",
    Cause.STOP_LIMIT: "it met the pattern of its stop limit",
    Cause.ROLLBACK: "it rolled back",
    Cause.NO_AUTHORITY: "it has no stop limit",
    Cause.RADIO_SILENCE: "the wayside has not answered in time",
    Cause.ODOMETRY: "its odometry cannot be trusted",
    Cause.STOP_ORDER: "it is ordered to stop",
    Cause.ADHESION: "the rail gives less than it was told",
    Cause.PARTED: "it has parted",
}
_BY_THE_BOARD = "its board had no fresh command, or was reset"


class TimelineEntry(NamedTuple):
    """One row."""

    time_s: float
    kind: str
    train: str
    detail: str


def timeline(recording: Recording, summary: Summary) -> list[TimelineEntry]:
    """All of them, in order of time."""
    found = [
        *(
            TimelineEntry(v.time_s, f"violation: {v.kind}", v.train, v.detail)
            for v in summary.violations
        ),
        *(TimelineEntry(e.time_s, e.kind, e.train or "", e.detail) for e in summary.events),
        *(_fault(fault) for fault in recording.header["faults"]),
        *_brakes(recording),
    ]
    return sorted(
        (each for each in found if each.time_s <= summary.simulated_s), key=lambda e: e[0]
    )


def _fault(fault: dict[str, Any]) -> TimelineEntry:
    keys = (f"{key} = {fault[key]}" for key in fault if key not in ("kind", "train", "at_s"))
    return TimelineEntry(
        fault["at_s"], f"fault: {fault['kind']}", fault.get("train", ""), ", ".join(keys)
    )


def _brakes(recording: Recording) -> Iterator[TimelineEntry]:
    """Each emergency brake, and each service brake that overrules the driver of a moving train."""
    header = recording.header
    last: dict[int, tuple[int, int]] = {}
    listed_s: dict[tuple[int, int], float] = {}
    for block in recording.blocks():
        for rows in block.T:
            train, trip = int(rows["train"][0]), int(rows["trip"][0])
            overruled = (rows["brake"] == Brake.SERVICE) & (rows["speed_mps"] > 0)
            states = np.where(
                rows["brake"] == Brake.EMERGENCY, -1, rows["cause"] * overruled.astype(int)
            )
            before = (
                last[train][1] if last.get(train, (-1,))[0] == trip else -1
            )  # as a board starts
            last[train] = (trip, int(states[-1]))
            for at in np.flatnonzero((np.diff(states, prepend=before) != 0) & (states != 0)):
                row = {name: float(v[0]) for name, v in measures(rows[at : at + 1], header).items()}
                state, time_s = int(states[at]), row["time_s"]
                is_new = time_s - listed_s.get((train, state), -np.inf) > _SAME_BRAKE_S
                listed_s[train, state] = time_s
                if state < 0 or is_new:
                    is_told = state > 0 or rows["mode"][at] == Mode.TRIPPED
                    why = (
                        _CAUSES.get(rows["cause"][at], "no cause is shown")
                        if is_told
                        else _BY_THE_BOARD
                    )
                    where = f"at {row['front_m']:.0f} m and {row['speed_kmh']:.1f} km/h"
                    kind = "emergency brake" if state < 0 else "service brake"
                    yield TimelineEntry(
                        time_s, kind, header["trains"][train]["id"], f"{where}: {why}"
                    )
