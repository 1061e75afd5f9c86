"""The rule of progress: a train that could go on does not stand for good."""

from collections.abc import Iterator

from hil._judge.tally import Tally
from hil._scenario.model import Scenario, Train
from hil._summary import Violation
from onboard._driving.drivers import DriverKind
from onboard._indication import UNKNOWN

RULE = "stuck"

#: Beyond its dwell and the radio's timeout, a train may stand this long with no cause.
_PATIENCE_MS = 120_000

#: With this much free track beyond the margin and the trains' own doubt, any train can move.
_ROOM_M = 100.0

#: Traction must beat the steepest gradient under the train by this factor.
_STARTING_FACTOR = 1.25


def stuck_trains(scenario: Scenario, tally: Tally, end_ms: int) -> Iterator[Violation]:
    """Trains that at the end have long stood with a clear way, enough power and no fault."""
    on_track = [
        train
        for train, result in zip(scenario.trains, tally.trains, strict=True)
        if result.entered_s is not None and result.left_s is None
    ]
    on_track.sort(key=lambda train: float(tally.last["front_m"][train.number]))
    for train, ahead in zip(on_track, [*on_track[1:], None], strict=False):
        since_ms = int(tally.resting_since_ms[train.number])
        patience_ms = _PATIENCE_MS + train.dwell_ms + scenario.radio.timeout_ms
        if train.driver is DriverKind.PARKED or end_ms - since_ms < patience_ms:
            continue
        front_m = float(tally.last["front_m"][train.number])
        if (
            _room_m(scenario, tally, train, ahead) >= _ROOM_M
            and _can_start(scenario, train, front_m)
            and not _has_fault(scenario, {train, ahead}, end_ms - patience_ms, end_ms)
        ):
            place_m = scenario.line.chainage.position_m(1000 * front_m)
            detail = f"has stood at {place_m:.2f} m since {since_ms / 1000:g} s, with a clear way"
            yield Violation(kind=RULE, time_s=end_ms / 1000, train=train.id, detail=detail)


def _room_m(scenario: Scenario, tally: Tally, train: Train, ahead: Train | None) -> float:
    def front_m(of: Train, claimed: str) -> float:
        row = tally.last[of.number]
        return float(row["front_m"] if row[claimed] == UNKNOWN else row[claimed] / 1000)

    if ahead is None:
        return scenario.line.length_mm / 1000 - front_m(train, "front_max_mm")
    if tally.resting_since_ms[ahead.number] > tally.last["time_ms"][ahead.number] - _PATIENCE_MS:
        return 0.0  # the room that it has left may be new
    rear_m = front_m(ahead, "front_min_mm") - ahead.stock.length_m
    return rear_m - scenario.margin_mm / 1000 - front_m(train, "front_max_mm")


def _can_start(scenario: Scenario, train: Train, front_m: float) -> bool:
    stock = train.stock
    under_mm = (round(1000 * (front_m - stock.length_m)), round(1000 * front_m))
    steepest = max(scenario.line.gradients_permille.between(*under_mm))
    needed_n = stock.resistance.at(0) - stock.gravity_mps2(steepest) * stock.inertia_kg
    return stock.traction[0].force_n > _STARTING_FACTOR * needed_n


def _has_fault(scenario: Scenario, trains: set[Train | None], from_ms: int, to_ms: int) -> bool:
    numbers = {train.number for train in trains if train}
    return any(
        entry.trains & numbers and (entry.is_on(from_ms) or from_ms <= entry.from_ms < to_ms)
        for entry in scenario.faults
    )
