"""The slow move on sight, from where an operator has seen the train to the next balise."""

from hal._journal import Journal
from hal.radio import TRIPS, Sighting
from onboard._config import OnboardConfig
from onboard.odometry._estimator import Estimator

ON_SIGHT_KMH = 25

#: An operator may answer for another start after a rollback once all has been quiet this long.
_QUIET_MS = 30_000


class OnSight:
    """It takes a sighting only of the very stand that the train is still in."""

    def __init__(self, config: OnboardConfig, estimator: Estimator, journal: Journal) -> None:
        self._config = config
        self._estimator = estimator
        self._journal = journal
        self._offered: tuple[int, Sighting] | None = None
        self._judged_mm: tuple[int, int] | None = None
        self._fixes: int | None = None
        #: The last cycle in which the train was not known to stand.
        self._moved_ms: int | None = None

    @property
    def is_on(self) -> bool:
        """Whether the train's place rests on a sighting that no balise has confirmed yet."""
        return self._fixes == self._estimator.fixes

    def watch(self, now_ms: int) -> None:
        """Note whether the train stands, in each cycle that has a status."""
        estimator = self._estimator
        if estimator.is_lost or not estimator.estimate.still or self._moved_ms is None:
            self._moved_ms = now_ms

    def offer(self, sent_after_ms: int, sighting: Sighting) -> None:
        """Keep a sighting that cannot have been sent before some time, for `take`."""
        if sighting.trip == self._config.trip % TRIPS:
            self._offered = sent_after_ms - sighting.age_ms, sighting

    def take(self) -> bool:
        """Narrow the interval by what was offered. True if another start may be tried, too."""
        offered, self._offered = self._offered, None
        if offered is None or self._moved_ms is None or offered[0] <= self._moved_ms:
            return False
        seen_ms, sighting = offered
        front_mm = sighting.front_min_mm, sighting.front_max_mm
        is_new, self._judged_mm = front_mm != self._judged_mm, front_mm
        if not self._estimator.narrow(front_mm):
            if is_new:
                detail = "the operator's place lies outside its interval, and is ignored"
                self._journal.note("sighting_refused", self._config.train, detail)
            return False
        self._fixes = self._estimator.fixes
        return seen_ms - self._moved_ms >= _QUIET_MS
