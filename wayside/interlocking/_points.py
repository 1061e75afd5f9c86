"""Works the points through the board's lines, and says which are proven."""

from railway._track import Lie, Wiring
from wayside.interlocking._locks import Holders, Locks, SetRoute
from wayside.interlocking._plan import Kind, Lock, Rules

#: After points were last driven one way, an input that shows the other lie may be an old one.
#: This is twice the board's timeout.
_SETTLING_MS = 1000


class PointsControl:
    """Points are driven only to the lie in which they are locked, and never in an authority."""

    def __init__(self, now_ms: int, count: int, wiring: Wiring, locks: Locks) -> None:
        self._wiring = wiring
        self._locks = locks
        self._inputs = 0
        self._looked_at: tuple[int, int] | None = None
        self._wrong: list[Holders] = []
        #: For each output, when it was last high. An earlier run may have left any so.
        self._driven_ms = {wiring.points(n, lie): now_ms for n in range(count) for lie in Lie}
        #: From then on, time alone changes nothing.
        self.settled_ms = now_ms + _SETTLING_MS if count else 0

    def read(self, inputs: int) -> None:
        """Take the board's inputs."""
        self._inputs = inputs

    def is_detected(self, lock: Lock) -> bool:
        """Whether points show the lie of a lock, and not the other."""
        wanted, other = self._lines(lock)
        return self._inputs & (wanted | other) == wanted

    def is_proven(self, now_ms: int, lock: Lock) -> bool:
        """Whether a stop limit may pass them."""
        other = self._lines(lock)[1]
        return self.is_detected(lock) and now_ms >= self._driven_ms[other] + _SETTLING_MS

    def limit_mm(self, now_ms: int, train: SetRoute, rules: Rules) -> tuple[int, bool]:
        """The limit that the interlocking allows, and whether it lies short of points."""
        plan, gate_mm = train.plan, train.routed_to_mm
        for lock in train.locks:
            is_ahead = (
                lock.resource[0] is Kind.POINTS and lock.blades_mm >= train.held.stop_limit_mm
            )
            if is_ahead and not self.is_proven(now_ms, lock):
                return plan.short_of(lock.from_mm, rules.points_margin_mm), True
        if plan.points_at(gate_mm):
            return plan.short_of(gate_mm, rules.points_margin_mm), True
        return plan.end_mm if gate_mm == plan.to_mm else plan.short_of(
            gate_mm, rules.margin_mm
        ), False

    def halts_mm(self, train: SetRoute) -> list[int]:
        """Where points that a train's stop limit has passed no longer show their lie."""
        held = train.held
        return [
            max(lock.from_mm, held.safe_rear_mm)
            for lock in train.locks
            if lock.resource[0] is Kind.POINTS
            and lock.blades_mm < held.stop_limit_mm
            and not self.is_detected(lock)
        ]

    def outputs(self, now_ms: int) -> int:
        """The lines that drive points."""
        outputs = 0
        for holders in self._lying_wrong():
            locks = [lock for _, lock in holders]
            if all(
                lock.setting == locks[0].setting
                and train.held.stop_limit_mm <= lock.blades_mm
                and not train.held.is_astray
                for train, lock in holders
            ):
                outputs |= (line := self._lines(locks[0])[0])
                self._driven_ms[line], self.settled_ms = now_ms, now_ms + _SETTLING_MS
        return outputs

    def note_driven(self, now_ms: int, outputs: int) -> None:
        """Some lines have been high until now."""
        self._driven_ms.update((line, now_ms) for line in list(self._driven_ms) if line & outputs)

    def _lying_wrong(self) -> list[Holders]:
        """The holders of each points that do not show the lie in which they are locked."""
        if self._looked_at != (self._inputs, self._locks.version):
            self._looked_at = (self._inputs, self._locks.version)
            held = self._locks.of_points.values()
            self._wrong = [holders for holders in held if not self.is_detected(holders[0][1])]
        return self._wrong

    def _lines(self, lock: Lock) -> tuple[int, int]:
        number, line = lock.resource[1], self._wiring.points
        return line(number, Lie(lock.setting)), line(number, Lie(1 - lock.setting))
