"""A points machine."""

from railway._track import Lie, Points


class Machine:
    """Its blades move only while they are driven, and lock at either end. They start normal."""

    def __init__(self, points: Points) -> None:
        self._throw_ms = points.throw_ms
        self._thrown_ms = 0.0
        #: Faults: the share of its speed at which it moves, and whether its contacts work.
        self.pace = 1.0
        self.is_detected = True

    @property
    def lie(self) -> Lie | None:
        """The lie in which the blades are locked, if any."""
        return None if 0 < self._thrown_ms < self._throw_ms else self.nearest

    @property
    def nearest(self) -> Lie:
        """The way that a train would go."""
        return Lie(2 * self._thrown_ms > self._throw_ms)

    def drive(self, to_normal: bool, to_reverse: bool, step_ms: int) -> None:
        """Let time pass. Driven both ways at once, it stays."""
        moved_ms = (to_reverse - to_normal) * self.pace * step_ms
        self._thrown_ms = min(max(self._thrown_ms + moved_ms, 0), self._throw_ms)
