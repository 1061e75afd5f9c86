"""What the train has been granted, whichever way it came: by radio, or through the track."""

from dataclasses import replace
from typing import Any

from hal.radio import (
    MAX_RESTRICTIONS,
    TRIPS,
    LowAdhesion,
    Obstacle,
    PathAhead,
    RejectedError,
    Rejection,
    Restriction,
    StopLimit,
)
from onboard._config import OnboardConfig
from railway._track import MAX_PERMILLE, UNDECLARED, Balise, Path, Steps
from railway._units import KMH_PER_MPS


class Authority:
    """Each message replaces the last one whole. Under fixed blocks, the radio extends no limit."""

    def __init__(
        self,
        config: OnboardConfig,
        ahead: PathAhead | None = None,
        low_adhesion: tuple[LowAdhesion, ...] = (),
    ) -> None:
        self._config = config
        self._blocks_mm, self._signals_mm = config.fixed_blocks_mm, config.balise_signals_mm
        self._restrictions: tuple[Restriction, ...] = ()
        self._issued_ms = 0
        self._in_order_until_ms = 0
        self._silent_from_ms = self._excused_until_ms = 0

        self.stop_limit_mm: int | None = None
        #: What the wayside has last described, if anything, and the path that follows from it.
        self.ahead: PathAhead | None = None
        self.path = config.path
        self.obstacle = Obstacle.OTHER
        #: Short of points: where the limit would be but for them.
        self.beyond_mm: int | None = None
        #: Where a stop order bars the way, if that is short of the stop limit.
        self.halt_mm: int | None = None
        #: A shorter stop limit that the wayside has asked for, until `answer` is called.
        self.asked_mm: int | None = None
        #: When the last message that has been acted on was issued.
        self.answers_ms = 0
        #: The path's limits with the wayside's in them. It is replaced only on a change.
        self.limits_kmh = config.path.limits_kmh
        self._known_to_mm = config.front_max_mm
        self._declared = low_adhesion
        self._found: tuple[LowAdhesion, ...] = ()
        if ahead:
            self._describe(ahead)
            self._restrict(())
        if low_adhesion:
            self._take_adhesion()

    @property
    def low_adhesion(self) -> tuple[LowAdhesion, ...]:
        """Where it has been told to count on less, and where it has found that it must."""
        return self._declared + self._found

    def distrust_rail(self, found: LowAdhesion) -> None:
        """Count on less in a stretch, whatever the wayside says."""
        self._found = (*self._found, found)[-MAX_RESTRICTIONS:]
        self._take_adhesion()

    def enter(self, now_ms: int, stop_limit_mm: int) -> None:
        """Take the stop limit that a train brings along, which enters at speed."""
        self.stop_limit_mm = self._known_to_mm = stop_limit_mm
        self._silent_from_ms = now_ms + self._config.radio_timeout_ms

    def take_from_radio(
        self, now_ms: int, message: StopLimit, sent_after_ms: int, front_mm: tuple[int, int]
    ) -> None:
        """Take a message that cannot have been sent before some time."""
        blocks_mm = message.path.fixed_blocks if message.path else self._blocks_mm
        governs = not blocks_mm or not any(
            from_mm <= front_mm[0] and max(front_mm[1], message.limit_mm) <= to_mm
            for from_mm, to_mm in blocks_mm
        )
        self._take(now_ms, message, sent_after_ms if governs else None)

    def take_from_track(self, now_ms: int, message: StopLimit, front_mm: tuple[int, int]) -> None:
        """Take a telegram from a track circuit or a signal's balise."""
        if not _touches(message.path.fixed_blocks if message.path else self._blocks_mm, front_mm):
            raise RejectedError(Rejection.MISADDRESSED)
        self._take(now_ms, message, now_ms)

    def answer(self, can_stop: bool) -> None:
        """Give back the track beyond `asked_mm`, or keep it."""
        if can_stop:
            self.stop_limit_mm, self.obstacle, self.beyond_mm = self.asked_mm, Obstacle.OTHER, None
        self.asked_mm, self.answers_ms = None, self._issued_ms

    def is_silent(self, now_ms: int, estimate: Any) -> bool:
        """Whether the wayside has said nothing for too long. It cannot between balises.

        A train that stands there is in touch, and needs a fresh word to move off.
        """
        config = self._config
        if self._signals_mm or self._excused_until_ms:
            if estimate.speed_mm_s <= 0:
                self._excused_until_ms = 0
            elif _touches(self._signals_mm, (estimate.front_min_mm, estimate.front_max_mm)):
                self._excused_until_ms = now_ms + config.radio_timeout_ms
        return now_ms >= self._silent_from_ms and now_ms >= self._excused_until_ms

    def _take(self, now_ms: int, message: StopLimit, fresh_at_ms: int | None) -> None:
        """With no `fresh_at_ms`, the message may shorten the limit and may not extend it."""
        config, limit_mm, give_back_mm = self._config, message.limit_mm, message.give_back_mm
        if message.trip != config.trip % TRIPS:
            raise RejectedError(Rejection.MISADDRESSED)
        if not 0 <= (give_back_mm or 0) <= limit_mm <= config.path.length_mm:
            raise RejectedError(Rejection.MALFORMED)
        ahead = None if message.path is self.ahead else message.path
        is_blind = config.is_told_its_path and not message.path
        if not self._makes_sense(message, ahead) or (is_blind and limit_mm > self._known_to_mm):
            raise RejectedError(Rejection.MALFORMED)
        # Nothing stays on its way longer than the timeout, and a wayside's clock may start anew.
        if message.issued_ms < self._issued_ms and now_ms < self._in_order_until_ms:
            return
        self._issued_ms, self._in_order_until_ms = (
            message.issued_ms,
            now_ms + config.radio_timeout_ms,
        )
        if ahead and ahead != self.ahead:
            self._describe(ahead)
        if message.low_adhesion != self._declared:
            self._declared = message.low_adhesion
            self._take_adhesion()
        if ahead or message.restrictions != self._restrictions:
            self._restrict(message.restrictions)
        self.halt_mm, self.asked_mm = message.halt_mm, give_back_mm
        held_mm = self.stop_limit_mm
        if fresh_at_ms is not None:
            self._silent_from_ms = max(self._silent_from_ms, fresh_at_ms + config.radio_timeout_ms)
        if give_back_mm is not None:
            if held_mm is not None and held_mm <= give_back_mm:
                self.answer(can_stop=False)  # it holds nothing there
            return
        self.answers_ms = message.issued_ms
        if fresh_at_ms is not None or (held_mm is not None and limit_mm <= held_mm):
            self.stop_limit_mm = limit_mm
            self.obstacle, self.beyond_mm = message.obstacle, message.beyond_mm

    def _makes_sense(self, message: StopLimit, ahead: PathAhead | None) -> bool:
        most_mm, stretches = (
            self._config.path.length_mm,
            message.restrictions + message.low_adhesion,
        )
        if any(not 0 <= each.from_mm <= each.to_mm <= most_mm for each in stretches):
            return False
        return ahead is None or (
            ahead.to_mm <= most_mm
            and all(at_mm <= most_mm for _, at_mm in ahead.stops)
            and all(abs(value) <= 1000 * MAX_PERMILLE for _, value in ahead.gradients)
        )

    def _describe(self, ahead: PathAhead) -> None:
        self.ahead, self.path = ahead, _described(self._config, ahead)
        self._take_adhesion()
        self._known_to_mm = ahead.to_mm
        self._blocks_mm, self._signals_mm = ahead.fixed_blocks, ahead.balise_signals

    def _take_adhesion(self) -> None:
        adhesion_mps2 = UNDECLARED
        for from_mm, to_mm, decel_mm_s2 in self.low_adhesion:
            adhesion_mps2 = adhesion_mps2.capped(from_mm, to_mm, decel_mm_s2 / 1000)
        self.path = replace(self.path, adhesion_mps2=adhesion_mps2)

    def _restrict(self, restrictions: tuple[Restriction, ...]) -> None:
        limits_kmh = self.path.limits_kmh
        for from_mm, to_mm, speed_mm_s in restrictions:
            limits_kmh = limits_kmh.capped(from_mm, to_mm, speed_mm_s * KMH_PER_MPS / 1000)
        self._restrictions = restrictions
        if limits_kmh != self.limits_kmh:
            self.limits_kmh = limits_kmh


def _touches(zones_mm: tuple[tuple[int, int], ...], front_mm: tuple[int, int]) -> bool:
    return any(from_mm <= front_mm[1] and front_mm[0] <= to_mm for from_mm, to_mm in zones_mm)


def _described(config: OnboardConfig, ahead: PathAhead) -> Path:
    return replace(
        config.path,
        limits_kmh=Steps.of((at_mm, value / 100) for at_mm, value in ahead.limits),
        gradients_permille=Steps.of((at_mm, value / 1000) for at_mm, value in ahead.gradients),
        balises=tuple(map(Balise._make, ahead.balises)),
    )
