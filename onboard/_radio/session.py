"""The train's side of the radio and of the track's telegrams: packets in, packets out."""

from collections.abc import Callable
from typing import Any

from hal._journal import Journal, LinkWatch
from hal._keys import Entropy
from hal._ports import NO_STATION, THE_TRACK, Reception
from hal.radio import (
    Forecast,
    PositionReport,
    Prediction,
    RejectedError,
    Rejection,
    Sighting,
    StopLimit,
    TelegramSeal,
    TrainLink,
    decode,
)
from onboard._config import OnboardConfig
from onboard._radio.authority import Authority

#: A telegram has no time on it. It takes no longer than this to come through the track.
_TELEGRAM_DELAY_MS = 2000


class Session:
    """It hands each stop limit to the authority, and keeps to the base station that it is told."""

    def __init__(
        self,
        config: OnboardConfig,
        authority: Authority,
        estimate: Any,
        entropy: Entropy,
        journal: Journal,
    ) -> None:
        self._config = config
        self._authority = authority
        self._estimate = estimate
        self._journal = journal
        self._link = TrainLink(config.train, config.key, config.radio_timeout_ms, entropy)
        self._telegrams = TelegramSeal(config.train, config.key)
        self._watch = LinkWatch(journal, config.train, "on the train")
        self._told: StopLimit | None = None
        self._search_from_ms = 0
        self.report_due_ms = 0
        #: Takes the wayside's predictions, if the train has any use for them.
        self.on_prediction: Callable[[int, Prediction], None] | None = None
        #: Takes each sighting, with the earliest that it can have been sent.
        self.on_sighting: Callable[[int, Sighting], None] = lambda *_: None

    def receive(self, now_ms: int, reception: Reception) -> None:
        """Take a packet. One that is rejected changes nothing but a count."""
        front_mm = self._estimate.front_min_mm, self._estimate.front_max_mm
        try:
            if reception.station == THE_TRACK:
                heard = decode(self._telegrams.open(reception.data))
                if isinstance(heard, Sighting):
                    self.on_sighting(now_ms - _TELEGRAM_DELAY_MS, heard)
                else:
                    self._authority.take_from_track(now_ms, _stop_limit(heard), front_mm)
                return
            opened = self._link.open(now_ms, reception.data)
            if opened:
                heard = decode(opened.payload)
                if self.on_prediction and isinstance(heard, Prediction):
                    self.on_prediction(now_ms, heard)
                    return
                if isinstance(heard, Sighting):
                    self.on_sighting(opened.sent_after_ms, heard)
                    return
                message = _stop_limit(heard)
                self._authority.take_from_radio(now_ms, message, opened.sent_after_ms, front_mm)
                self._told = message
                self._watch.measure(reception)
            else:
                self.report_due_ms = now_ms
        except RejectedError as rejection:
            self._journal.counts[self._config.train, rejection.cause.value] += 1
        else:
            # One answer may go missing. The search begins with the report after that.
            self._search_from_ms = now_ms + self._config.report_period_ms * 3 // 2

    def send(
        self, now_ms: int, report: PositionReport, forecast: Forecast | None = None
    ) -> list[tuple[int, bytes]]:
        """The packets of this moment, each with its station: a report, and a hello if unheard."""
        config, told = self._config, self._told
        self.report_due_ms = now_ms + config.report_period_ms
        unheard = now_ms >= self._search_from_ms
        station = NO_STATION if unheard or told is None else self._station(told)
        packets = []
        if self._link.is_open:
            packets.append((station, self._link.seal(now_ms, report.encode())))
            self._journal.counts[config.train, "reports_sent"] += 1
            if forecast:
                packets.append((station, self._link.seal(now_ms, forecast.encode())))
        if unheard:
            packets.append((NO_STATION, self._link.hello(now_ms)))
        return packets

    def _station(self, told: StopLimit) -> int:
        passed = told.handover_mm is not None and self._estimate.front_mm >= told.handover_mm
        return told.next_station if passed else told.station


def _stop_limit(message: object) -> StopLimit:
    if isinstance(message, StopLimit):
        return message
    raise RejectedError(Rejection.MALFORMED)
