"""What the controllers are told of a scenario. It holds none of the plant's truth."""

from hil._rigs.chance import stream
from hil._scenario.model import Scenario, Train
from onboard._config import OnboardConfig
from onboard._driving.ato import Call
from railway._units import milli
from wayside._authority import Entry

#: A train knows where it starts to within this.
_START_DOUBT_MM = 2_000


def onboard_config(scenario: Scenario, train: Train) -> OnboardConfig:
    """For a train's own program. The middle of its interval is off by a random amount."""
    chance = stream(scenario.seed, "start", train.id)
    told_mm = train.start_mm + round(chance.uniform(-_START_DOUBT_MM, _START_DOUBT_MM))
    return OnboardConfig(
        train=train.number,
        stock=train.stock,
        path=scenario.path,
        front_min_mm=told_mm - _START_DOUBT_MM,
        front_max_mm=told_mm + _START_DOUBT_MM,
        driver=train.driver,
        calls=tuple(Call(station.at_mm, train.dwell_ms) for station in train.calls),
        cycle_ms=scenario.cycle_ms,
        report_period_ms=scenario.radio.period_ms,
        radio_timeout_ms=scenario.radio.timeout_ms,
    )


def entry_of(config: OnboardConfig) -> Entry:
    """For the wayside, when the train asks to be put on the track."""
    length_mm = milli(config.stock.length_m)
    return Entry(config.train, config.path, length_mm, config.front_min_mm, config.front_max_mm)
