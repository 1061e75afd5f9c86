"""Kinds of value that several of railrig's files have, each with its range."""

import unicodedata
from typing import Annotated

from pydantic import AfterValidator, Field

from railway._tables.encodings import check_encoding
from railway._track import MAX_KMH, MAX_LENGTH_M

_MAX_SECONDS = 7 * 24 * 3600

#: Another tool's name is cut to this many letters, which leaves room for what is added to it.
_MOST_LETTERS = 160


def as_name(text: str) -> str:
    """Another tool's text as a name that a scenario could have."""
    shown = "".join(" " if _is_control(letter) else letter for letter in text[: 2 * _MOST_LETTERS])
    return " ".join(shown.split())[:_MOST_LETTERS].strip()


def _is_control(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"


def _printable(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    if any(map(_is_control, text)):
        raise ValueError("must not hold control characters")
    return text


Name = Annotated[str, Field(max_length=200), AfterValidator(_printable)]
EncodingName = Annotated[Name, AfterValidator(check_encoding)]
Seconds = Annotated[float, Field(ge=0, le=_MAX_SECONDS)]
Duration = Annotated[float, Field(ge=0.001, le=_MAX_SECONDS)]
Place = Annotated[float, Field(ge=-2 * MAX_LENGTH_M, le=2 * MAX_LENGTH_M)]
Wheel = Annotated[float, Field(ge=200, le=2000)]
Rate = Annotated[float, Field(ge=0.05, le=3)]
Margin = Annotated[float, Field(ge=0, le=10_000)]
Period = Annotated[float, Field(ge=0.01, le=60)]
Timeout = Annotated[float, Field(gt=0, le=3600)]

#: A cycle must be well inside the board's 500 ms timeout.
Cycle = Annotated[float, Field(ge=0.01, le=0.25)]

#: Protection would not let a train move off at less.
Kmh = Annotated[float, Field(ge=5, le=MAX_KMH)]
