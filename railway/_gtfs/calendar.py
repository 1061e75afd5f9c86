"""On which days each service of a feed runs."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from railway._errors import InputError
from railway._gtfs.files import FeedFiles

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_ADDED, _REMOVED = "1", "2"


class Calendar(NamedTuple):
    """For each service, those of some days on which it runs; and the days that the feed covers."""

    days: dict[str, set[date]]
    covers: str


def as_date(text: str) -> date | None:
    """From `20190513` or `2019-05-13`."""
    with suppress(ValueError):
        if re.fullmatch(r"\d{8}|\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text)
    return None


def read_calendar(files: FeedFiles, wanted: Sequence[date]) -> Calendar:
    """A feed has weekly patterns, exceptions to them, or both."""
    if not files.has("calendar.txt") and not files.has("calendar_dates.txt"):
        raise InputError(files.file, "", "has neither calendar.txt nor calendar_dates.txt")
    days: dict[str, set[date]] = {}
    covered = set[date]()
    columns: Sequence[str] = ("service_id", "start_date", "end_date", *_WEEKDAYS)
    for service, start, end, *flags in (
        files.rows("calendar.txt", columns) if files.has("calendar.txt") else ()
    ):
        first, last = _date(files, start), _date(files, end)
        if not set(flags) <= {"0", "1"}:
            raise files.refusal("each weekday must be 0 or 1")
        covered |= {first, last}
        runs = (day for day in wanted if first <= day <= last and flags[day.weekday()] == "1")
        days.setdefault(service, set()).update(runs)
    columns = ("service_id", "date", "exception_type")
    for service, text, kind in (
        files.rows("calendar_dates.txt", columns) if files.has("calendar_dates.txt") else ()
    ):
        day, runs_on = _date(files, text), days.setdefault(service, set())
        if kind not in (_ADDED, _REMOVED):
            raise files.refusal(f"exception_type must be 1 or 2, not {kind[:20]!r}")
        if kind == _REMOVED:
            runs_on.discard(day)
        else:
            covered.add(day)
            runs_on.update({day}.intersection(wanted))
    return Calendar(days, f"{min(covered)} to {max(covered)}" if covered else "no day")


def _date(files: FeedFiles, text: str) -> date:
    if (day := as_date(text)) is None:
        raise files.refusal(f"{text[:20]!r} is no date of the form YYYYMMDD")
    return day
