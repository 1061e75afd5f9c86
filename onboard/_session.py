"""The train's side of the radio: it reports its position, and keeps the stop limit."""

from typing import Any

from hal._radio.messages import PositionReport, StopLimit, decode
from onboard._config import OnboardConfig
from onboard._driving.ato import reach_mm


class Session:
    """A stop limit is as old as the report that it answers, by the train's own clock."""

    def __init__(self, config: OnboardConfig) -> None:
        self._config = config
        self._reach_mm = reach_mm(
            config.stock, config.path, config.cycle_ms, config.report_period_ms
        )
        self._answered_ms = -1
        self.stop_limit_mm: int | None = None
        #: From this time on, the wayside counts as silent.
        self.silent_from_ms = 0
        self.report_due_ms = 0

    def receive(self, now_ms: int, data: bytes) -> None:
        """Take a message. One that is not a later answer to this train changes nothing."""
        message = decode(data)
        if not isinstance(message, StopLimit) or message.train != self._config.train:
            return
        limit_mm = self._config.path.distance(message.limit)
        if limit_mm is not None and self._answered_ms < message.answers_ms <= now_ms:
            self._answered_ms = message.answers_ms
            self.stop_limit_mm = limit_mm
            self.silent_from_ms = message.answers_ms + self._config.radio_timeout_ms

    def report(self, now_ms: int, estimate: Any) -> bytes:
        """The position report of this moment."""
        config = self._config
        self.report_due_ms = now_ms + config.report_period_ms
        return PositionReport(
            train=config.train,
            time_ms=now_ms,
            front_min=config.path.position(estimate.front_min_mm),
            doubt_mm=estimate.front_max_mm - estimate.front_min_mm,
            speed_mm_s=estimate.speed_mm_s,
            reach_mm=self._reach_mm,
        ).encode()
