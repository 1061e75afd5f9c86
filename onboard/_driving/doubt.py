"""When to stop so that an operator can say where the train is."""

from typing import Any

#: It stops once its doubt has grown by both of these since it last knew its place. The share is
#: of the way that it has run, and is twice the figure that ETCS asks of an odometry.
_MOST_GROWTH_MM = 100_000
_MOST_GROWTH_SHARE = 0.1

#: If no operator has come by then, it goes on.
_PATIENCE_MS = 40_000

_LOOK_EVERY_MS = 1000


class DoubtWatch:
    """At a crawl, a slip can pass unseen, and the interval grows nearly as fast as the train runs.

    With no balise to end that, its safe rear would all but stand, and so would the next train.
    """

    def __init__(self, estimate: Any) -> None:
        self._estimate = estimate
        self._due_ms = 0
        self._waited_ms = 0
        #: Its front and its doubt when it last knew its place, and its doubt at the last look.
        self._from_mm = self._known_mm = self._doubt_mm = 0
        self._must_stop = False

    def must_stop(self, now_ms: int) -> bool:
        """Whether the train is to be brought to a stand, or kept there."""
        if now_ms >= self._due_ms:
            self._look(was_away=now_ms >= self._due_ms + _LOOK_EVERY_MS)
            self._due_ms = now_ms + _LOOK_EVERY_MS
        return self._must_stop

    def _look(self, was_away: bool) -> None:
        """Only the doubt behind it keeps track from others. A place is found if that halves."""
        estimate = self._estimate
        doubt_mm = estimate.front_mm - estimate.front_min_mm
        grown_mm, self._doubt_mm = doubt_mm - self._doubt_mm, doubt_mm
        if was_away:  # what a lost board has added is no sign of a crawl
            self._known_mm += max(grown_mm, 0)
        is_placed = not self._due_ms or doubt_mm < -grown_mm
        if is_placed or self._waited_ms >= _PATIENCE_MS:
            self._from_mm, self._known_mm = estimate.front_mm, doubt_mm
            self._must_stop, self._waited_ms = False, 0
        most_mm = max(_MOST_GROWTH_MM, _MOST_GROWTH_SHARE * (estimate.front_mm - self._from_mm))
        self._must_stop |= doubt_mm - self._known_mm > most_mm
        if self._must_stop and estimate.still:
            self._waited_ms += _LOOK_EVERY_MS
