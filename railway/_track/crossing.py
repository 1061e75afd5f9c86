"""A level crossing."""

from dataclasses import dataclass
from enum import Enum
from typing import ClassVar

from railway._track.places import Stretch

#: No train runs faster than its limit by more than this.
OVERSPEED_KMH = 5


class Detection(Enum):
    """How the wayside learns that it is time to warn."""

    #: A train passes a detector, far enough out for the fastest.
    FIXED = "fixed"
    #: It passes a crossover of an inductive loop, which also gives its speed.
    LOOPS = "loops"
    #: By its position reports.
    RADIO = "radio"


@dataclass(frozen=True)
class Crossing:
    """`detectors_mm` are distances before it, on both sides, from the outermost in."""

    at_mm: int
    warning_ms: int
    detection: Detection
    detectors_mm: tuple[int, ...]
    hold_speed: bool
    #: Each track that it crosses, and where, the first at `at_mm`. With none, it crosses a line.
    places: tuple[tuple[str, int], ...] = ()

    #: The barriers take this long to fall, or to rise.
    barrier_travel_ms: ClassVar[int] = 7000

    @property
    def stretches(self) -> list[Stretch]:
        """Where it lies. They have no length."""
        return [Stretch(track, mm, mm) for track, mm in self.places or [(None, self.at_mm)]]
