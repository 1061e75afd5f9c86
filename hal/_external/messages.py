"""What a host and an external controller say to each other. docs/controllers.md explains it."""

import dataclasses
import math
from collections.abc import Iterable, Mapping
from enum import Enum
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from hal._journal import Journal
from hal._ports import Reception
from hal.radio._packets import HEADER
from railway._tables import Name, Table


def _from_hex(text: Any) -> bytes:
    try:
        return bytes.fromhex(text)
    except (TypeError, ValueError):
        raise ValueError("must be bytes, as text of hexadecimal digits") from None


Bytes = Annotated[bytes, BeforeValidator(_from_hex), Field(max_length=4096)]
U16 = Annotated[int, Field(ge=0, lt=2**16)]
I32 = Annotated[int, Field(gt=-(2**31), lt=2**31)]


class Packet(Table):
    """One for the radio to send."""

    station: U16
    data: Annotated[Bytes, Field(min_length=HEADER.size)]


class _Event(Table):
    kind: Name
    train: U16 | None = None
    detail: str = ""


class _Count(Table):
    name: Name
    train: U16 | None = None
    count: int = Field(ge=0)


class Answer(Table):
    """What any answer may hold."""

    error: str | None = None
    events: list[_Event] = Field(default=[], max_length=1000)
    counts: list[_Count] = []

    def trains(self) -> set[int | None]:
        """Those that it names."""
        return {event.train for event in self.events} | {count.train for count in self.counts}


class Started(Answer):
    """The answer to `start`."""

    #: Of a wayside: the kinds of order that it knows, of those that protocol 1 does not demand.
    orders: list[Name] = Field(default=[], max_length=1000)
    #: The newest version of the protocol that it knows.
    protocol: int = Field(default=1, ge=1)


def plain(value: Any) -> Any:
    """As JSON holds it. Bytes become hexadecimal text, and a number that is not finite null."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, bytes):
        return value.hex()
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    return [plain(each) for each in value]


def receptions(heard: Iterable[Mapping[str, Any]]) -> list[Reception]:
    """The way back from `plain`."""
    return [
        Reception(
            bytes.fromhex(each["data"]),
            each["station"],
            each["searching"],
            *(math.nan if each[key] is None else each[key] for key in Reception._fields[-2:]),
        )
        for each in heard
    ]


def plain_packets(packets: Iterable[tuple[int, bytes]]) -> list[dict[str, Any]]:
    """Each with its station, as an answer holds them."""
    return [{"station": station, "data": data.hex()} for station, data in packets]


def drained(journal: Journal) -> dict[str, Any]:
    """The events and counts, as an answer holds them. They are taken from the journal."""
    counts = [{"train": t, "name": name, "count": n} for (t, name), n in journal.counts.items()]
    told = {"events": plain(journal.events), "counts": counts}
    journal.events.clear()
    journal.counts.clear()
    return told
