"""Joins prediction control to automatic driving, and to the radio."""

from typing import Any

from hal.radio import TRIPS, Forecast, Prediction
from onboard._config import OnboardConfig
from onboard._driving.ato import AutomaticDriver
from onboard._driving.prediction import Regulator
from onboard._driving.running import Motion

#: The train plans and sends its forecast this often, and drops a prediction that is this old.
_PERIOD_MS = 3000
_LIFE_MS = 15_000


class Adviser:
    """With no fresh prediction, the train is driven as if there were no such thing."""

    def __init__(self, config: OnboardConfig, driver: AutomaticDriver, estimate: Any) -> None:
        self._config = config
        self._driver = driver
        self._estimate = estimate
        self._prediction: Prediction | None = None
        self._heard_ms = 0
        self._due_ms = 0

    def take(self, now_ms: int, prediction: Prediction) -> None:
        """Take the wayside's answer to the last forecast."""
        if prediction.trip == self._config.trip % TRIPS:
            self._prediction, self._heard_ms = prediction, now_ms

    def plan(self, now_ms: int, limit_mm: int) -> Forecast | None:
        """If it is time to: advise the driver anew, and return the forecast that follows."""
        if now_ms < self._due_ms:
            return None
        self._due_ms = now_ms + _PERIOD_MS
        config, driver, estimate = self._config, self._driver, self._estimate
        now = Motion(estimate.front_mm / 1000, max(estimate.speed_mm_s, 0) / 1000)
        prediction = self._aged(now_ms, limit_mm)
        stop = driver.next_stop(now_ms)
        regulator = Regulator(driver.running, now, stop, prediction, config.stock.length_m)
        advice = regulator.advice()
        driver.advise(advice)
        return Forecast(
            config.trip % TRIPS, regulator.forecast(advice, config.path.length_mm / 1000)
        )

    def _aged(self, now_ms: int, limit_mm: int) -> Prediction | None:
        """Less the time that has passed, and the routes that have cleared."""
        age_ms, prediction = now_ms - self._heard_ms, self._prediction
        if prediction is None or age_ms > _LIFE_MS:
            return None
        marks = (mark._replace(in_ms=mark.in_ms - age_ms) for mark in prediction.marks)
        end_mm = self._config.path.length_mm
        return prediction._replace(marks=tuple(m for m in marks if limit_mm <= m.at_mm <= end_mm))
