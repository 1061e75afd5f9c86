"""One line of the doctor's report."""

from typing import Literal, NamedTuple


class Finding(NamedTuple):
    """A note does not stop a run, and a failure does."""

    level: Literal["ok", "note", "FAIL"]
    subject: str
    text: str
