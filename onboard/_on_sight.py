"""The slow move on sight, from where an operator has seen the train to the next balise."""

from hal._events import Journal
from hal._radio.messages import TRIPS
from hal._radio.sighting import Sighting
from onboard._config import OnboardConfig
from onboard._odometry.odometry import Odometry

ON_SIGHT_KMH = 25

#: An operator may answer for another start after a rollback once all has been quiet this long.
_QUIET_MS = 30_000


class OnSight:
    """It takes a sighting only of the very stand that the train is still in."""

    def __init__(self, config: OnboardConfig, odometry: Odometry, journal: Journal) -> None:
        self._config = config
        self._odometry = odometry
        self._journal = journal
        self._offered: tuple[int, Sighting] | None = None
        self._judged_mm: tuple[int, int] | None = None
        self._fixes: int | None = None
        #: The last cycle in which the train was not known to stand.
        self.moved_ms: int | None = None

    @property
    def is_on(self) -> bool:
        """Whether the train's place rests on a sighting that no balise has confirmed yet."""
        return self._fixes == self._odometry.fixes

    def offer(self, sent_after_ms: int, sighting: Sighting) -> None:
        """Keep a sighting that cannot have been sent before some time, for `take`."""
        if sighting.trip == self._config.trip % TRIPS:
            self._offered = sent_after_ms - sighting.age_ms, sighting

    def take(self) -> bool:
        """Narrow the interval by what was offered. True if another start may be tried, too."""
        offered, self._offered = self._offered, None
        if offered is None or self.moved_ms is None or offered[0] <= self.moved_ms:
            return False
        seen_ms, sighting = offered
        front_mm = sighting.front_min_mm, sighting.front_max_mm
        is_new, self._judged_mm = front_mm != self._judged_mm, front_mm
        if not self._odometry.narrow(front_mm):
            if is_new:
                detail = "the operator's place lies outside its interval, and is ignored"
                self._journal.note("sighting_refused", self._config.train, detail)
            return False
        self._fixes = self._odometry.fixes
        return seen_ms - self.moved_ms >= _QUIET_MS
