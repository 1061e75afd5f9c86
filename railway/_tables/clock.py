"""Clock times, which a scenario may give for any moment once it has a `start_time`."""

import re
from datetime import time
from pathlib import Path
from typing import Any, NamedTuple

from railway._errors import InputError

DAY_S = 24 * 3600

#: The keys that are moments, in whichever table. All other times are durations.
_MOMENTS = frozenset(
    ("at_s", "enter_s", "arrive_s", "depart_s", "pass_s", "by_s", "from_s", "to_s", "until_s")
)

_CLOCK = re.compile(r"\s*([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,6})?))?\s*")


def clock_s(given: object) -> float | None:
    """The seconds since midnight of `"06:30"`, `"25:10:00"` or a TOML time; else None."""
    found = _CLOCK.fullmatch(str(given)) if isinstance(given, str | time) else None
    return found and 3600 * int(found[1]) + 60 * int(found[2]) + float(found[3] or 0)


def clock_text(since_midnight_s: float, *, tenths: bool = False) -> str:
    """As `06:30:00`. After midnight the hours go on from 24, as timetables have it."""
    minutes, rest = divmod(round(1000 * since_midnight_s) // 100, 600)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest // 10:02}" + f".{rest % 10}" * tenths


class Clock(NamedTuple):
    """A scenario's `start_time`, in seconds since midnight, and its duration."""

    start_s: float | None
    duration_s: float

    def moment_s(self, given: str | time, file: Path | str, key: str) -> float:
        """Since the start. A time before that is tomorrow's, if within the run or half a day."""
        if (at_s := clock_s(given)) is None:
            cause = f'must be a number, or a clock time such as "06:30:00", not {given!r:.40}'
            raise InputError(file, key, cause)
        if self.start_s is None:
            raise InputError(file, key, "is a clock time, which needs start_time at the top")
        since_s = round(at_s - self.start_s, 6)
        if since_s < 0 and since_s % DAY_S > max(self.duration_s, DAY_S / 2):
            raise InputError(file, key, f"{given} is before start_time, {clock_text(self.start_s)}")
        return since_s if since_s >= 0 else since_s % DAY_S


def with_clock_times(document: dict[str, Any], file: Path) -> dict[str, Any]:
    """A scenario's tables, with each clock time replaced by the seconds since `start_time`."""
    start_s, duration_s = clock_s(document.get("start_time")), document.get("duration_s")
    if start_s is None and "start_time" in document:
        cause = f'must be a clock time such as "06:30:00", not {document["start_time"]!r:.40}'
        raise InputError(file, "start_time", cause)
    clock = Clock(start_s, duration_s if isinstance(duration_s, int | float) else 0)

    def walk(value: Any, key: str) -> None:
        if isinstance(value, list):
            for number, entry in enumerate(value, start=1):
                walk(entry, f"{key}[{number}]")
        elif isinstance(value, dict):
            for name, entry in value.items():
                if name in _MOMENTS and isinstance(entry, str | time):
                    value[name] = clock.moment_s(entry, file, f"{key}.{name}")
                elif isinstance(entry, list):
                    walk(entry, f"{key}.{name}")

    for name in ("train", "fault", "order", "expect"):
        walk(document.get(name), name)
    return document | ({} if start_s is None else {"start_time": start_s})
