"""The onboard controller: time and bytes in, bytes out. It does no I/O."""

from collections.abc import Iterable, Sequence
from functools import partial

from hal._journal import Journal
from hal._keys import Entropy
from hal._ports import Reception
from hal.radio import TRIPS, LowAdhesion, Obstacle, PositionReport, decode_path
from onboard._config import DriverKind, FlyingStart, OnboardConfig
from onboard._controller.board import BoardSession
from onboard._controller.indication import INDICATION, UNKNOWN, without_position
from onboard._controller.integrity import Integrity
from onboard._controller.memo import Memo
from onboard._controller.on_sight import ON_SIGHT_KMH, OnSight
from onboard._driving import Adviser, AutomaticDriver, Driver, SteadyDriver, TractionLimit, reach_mm
from onboard._modes import Cause, Mode
from onboard._radio import Authority, Session
from onboard.odometry._estimator import Estimator
from onboard.protection._models import found_brake_mps2
from onboard.protection._supervisor import Supervisor
from railway._units import milli

#: A mode that the authority calls for, and why the train is then held, if it is.
_Standing = tuple[Mode, Cause | None]
_STANDBY: _Standing = (Mode.STANDBY, Cause.NO_AUTHORITY)
_SUPERVISED: _Standing = (Mode.SUPERVISED, None)
_ON_SIGHT: _Standing = (Mode.ON_SIGHT, None)
_SILENCE: _Standing = (Mode.RADIO_SILENCE, Cause.RADIO_SILENCE)
_ORDERED_TO_STOP: _Standing = (Mode.STOP_ORDER, Cause.STOP_ORDER)

#: A train that finds the rail worse than it was told counts on this share of that, for this far.
_DISTRUSTED_SHARE = 0.5
_DISTRUSTED_MM = 2_000_000


class Onboard:
    """One train's controller. With the `memo` of an earlier run, it takes over from that."""

    def __init__(
        self, config: OnboardConfig, entropy: Entropy, journal: Journal, memo: Memo | None = None
    ) -> None:
        self._config, self._journal = config, journal
        told = (decode_path(memo.path), memo.low_adhesion) if memo else ()
        self._authority = Authority(config, *told)
        stock, path, cycle_ms = config.stock, config.path, config.cycle_ms
        front_mm = memo.front_mm if memo else (config.front_min_mm, config.front_max_mm)
        self.board = BoardSession(config.train, journal)
        self._estimator = Estimator(stock, path, front_mm, config.edge_jitter_us)
        self._estimator.on_surprise = partial(journal.note, "balise_unexpected", config.train)
        self._estimate = self._estimator.estimate
        self._supervisor = Supervisor(stock, path, cycle_ms, self._estimate, config.rates)
        self._on_sight = OnSight(config, self._estimator, journal)
        self._integrity = Integrity(stock)
        self._brake_mps2 = stock.weaker_brake_mps2
        #: From when it finds the rail worse, until it is known to stand short of its stop limit.
        self._may_overrun = self._slid = False
        self._session = Session(config, self._authority, self._estimate, entropy, journal)
        self._session.on_sighting = self._on_sight.offer
        self._trip = config.trip % TRIPS
        self._reach_mm = reach_mm(config, path)
        self._path, self._limits_kmh = path, path.limits_kmh
        #: Its path is sure to stay as it is up to here.
        self._granted_mm = front_mm[1]
        self._is_on_sight = False
        #: Until the board's first status. It says how things were at the first cycle.
        self._flying_start = None if memo else config.flying_start
        self._first_ms: int | None = None
        self._aim: tuple[Obstacle, int | None] = (Obstacle.OTHER, None)
        self._located = self._has_news = False
        self.mode = Mode.NO_BOARD
        self._traction_limit = TractionLimit(self._estimate, cycle_ms, bool(self._flying_start))
        self._adviser: Adviser | None = None
        self.driver: Driver = SteadyDriver(config.driver)
        if config.driver is DriverKind.ATO:
            self.driver = driver = AutomaticDriver(config, self._estimate)
            if config.prediction:
                self._adviser = Adviser(config, driver, self._estimate)
                self._session.on_prediction = self._adviser.take
            if memo:
                driver.resume(memo.calls, memo.is_dwelling)
        if self._authority.path is not path:
            self._take_news(0)
        if memo:
            self._estimator.resume(memo.speed_mm_s, memo.scale_ppm)
        elif config.flying_start:
            self._estimator.enter(*config.flying_start[:2])

    def step(
        self, now_ms: int, from_board: bytes, from_radio: Iterable[Reception]
    ) -> tuple[bytes, Sequence[tuple[int, bytes]]]:
        """Run one cycle. Returns the bytes for the board, and packets with their base stations."""
        session, board = self._session, self.board
        for reception in from_radio:
            session.receive(now_ms, reception)
            self._has_news = True

        if self._flying_start:
            self._check_the_start(now_ms, self._flying_start)
        self._located = board.receive(now_ms, from_board) and self._estimator.update(board.status)
        if not self._located:
            if board.is_connected:
                return b"", ()
            self.mode = Mode.NO_BOARD
            self._estimator.lose()
            return board.link.identify(), ()
        self._on_sight.watch(now_ms)
        if self._estimator.is_lost:
            self.mode, self._located = Mode.RECOVERING, False
            return board.safe_command(), ()

        if self._flying_start:
            self._authority.enter(now_ms, self._flying_start.stop_limit_mm)
            self._flying_start = None
        self._watch_train(now_ms)
        if self._has_news or self._is_on_sight:
            self._take_news(now_ms)
        (mode, hold), target_mm = self._target(now_ms)
        driver, supervisor = self.driver, self._supervisor
        demand = driver.demand(now_ms, target_mm, hold is None and not supervisor.tripped)
        traction, service_brake, emergency = supervisor.command(
            self._traction_limit.limit(demand), target_mm, hold, driver.stop_by_mm
        )
        if self._integrity.has_parted:
            traction, emergency, supervisor.cause = 0, True, Cause.PARTED
        self.mode = Mode.TRIPPED if emergency else mode

        packets: Sequence[tuple[int, bytes]] = ()
        if now_ms >= session.report_due_ms:
            self._adapt()
            forecast = self._adviser.plan(now_ms, target_mm) if self._adviser else None
            packets = session.send(now_ms, self._report(now_ms), forecast)
        return board.link.command(traction, service_brake, emergency), packets

    def indication(self) -> bytes:
        """The `INDICATION` of the last cycle. With no status in it, no position is claimed."""
        estimate, supervisor, driver = self._estimate, self._supervisor, self.driver
        limit_mm = self._authority.stop_limit_mm
        shown = INDICATION.pack(
            estimate.front_min_mm,
            estimate.front_max_mm,
            estimate.speed_mm_s,
            UNKNOWN if limit_mm is None else limit_mm,
            UNKNOWN if limit_mm is None else supervisor.pattern.speed_mm_s,
            driver.calls,
            self.mode,
            supervisor.cause,
            estimate.slipping,
            estimate.dead,
            driver.finished,
        )
        return shown if self._located else without_position(shown)

    def memo(self) -> Memo:
        """What a later run of the program must know, were this cycle's command the last."""
        estimate, start = self._estimate, self._flying_start
        return Memo(
            (estimate.front_min_mm, estimate.front_max_mm),
            start.speed_mm_s if start else (estimate.speed_min_mm_s, estimate.speed_max_mm_s),
            self._estimator.scale_ppm,
            self.driver.calls,
            self.driver.is_dwelling,
            self._authority.ahead.encode() if self._authority.ahead else b"",
            self._authority.low_adhesion,
        )

    def _check_the_start(self, now_ms: int, start: FlyingStart) -> None:
        """A train that has run in without its board is making an emergency stop."""
        if self._first_ms is None:
            self._first_ms = now_ms
        elif now_ms > self._first_ms:
            self._estimator.resume(start.speed_mm_s, start.scale_ppm)
            self._flying_start = None

    def _watch_train(self, now_ms: int) -> None:
        """The wayside is told at once of a train that has parted, or that may overrun."""
        estimate, integrity = self._estimate, self._integrity
        if self.board.status.parted and not integrity.has_parted:
            self._estimator.part()
            self._session.report_due_ms = now_ms
        integrity.watch(now_ms, self.board.status.parted, estimate.front_min_mm)
        if estimate.rail_is_worse and not self._slid:
            self._may_overrun = self._slid = True
            self._session.report_due_ms = now_ms
            detail = "the rail gives less than it was told to count on"
            self._journal.note("rail_worse", self._config.train, detail)
        elif self._may_overrun and estimate.standing:
            if self._slid:
                self._distrust_rail()
            self._may_overrun = estimate.front_max_mm > (self._authority.stop_limit_mm or 0)

    def _distrust_rail(self) -> None:
        config, estimate = self._config, self._estimate
        from_mm = max(estimate.front_min_mm - milli(config.stock.length_m), 0)
        to_mm = min(estimate.front_max_mm + _DISTRUSTED_MM, config.path.length_mm)
        told_mps2 = self._path.adhesion_mps2.at(estimate.front_mm)
        rate_mps2 = _DISTRUSTED_SHARE * min(told_mps2, config.stock.emergency_brake_mps2)
        self._authority.distrust_rail(LowAdhesion(min(from_mm, to_mm), to_mm, milli(rate_mps2)))
        self._slid, self._has_news = False, True

    def _adapt(self) -> None:
        """Brake sooner, if the train has turned out heavier than it is stated."""
        brake_mps2 = found_brake_mps2(self._config.stock, self._estimate, self._brake_mps2)
        if brake_mps2 != self._brake_mps2:
            self._brake_mps2 = brake_mps2
            self._supervisor.set_brake(brake_mps2)
            self.driver.set_brake(brake_mps2)
            self._reach_mm = reach_mm(self._config, self._path, brake_mps2)

    def _target(self, now_ms: int) -> tuple[_Standing, int]:
        """What the authority calls for, and the place to stop short of."""
        authority, estimate = self._authority, self._estimate
        limit_mm, halt_mm = authority.stop_limit_mm, authority.halt_mm
        if limit_mm is None:
            return _STANDBY, estimate.front_max_mm
        limit_mm = self._supervisor.fit_to_mm(limit_mm)
        if halt_mm is not None:
            if halt_mm <= estimate.front_max_mm:
                self._supervisor.trip(Cause.STOP_ORDER)
                return _ORDERED_TO_STOP, halt_mm
            limit_mm = min(halt_mm, limit_mm)
        if authority.is_silent(now_ms, estimate):
            return _SILENCE, limit_mm
        return _ON_SIGHT if self._is_on_sight else _SUPERVISED, limit_mm

    def _take_news(self, now_ms: int) -> None:
        authority, supervisor = self._authority, self._supervisor
        self._has_news = False
        if self._on_sight.take():
            supervisor.allow_another_start()
        is_on_sight = self._on_sight.is_on
        if is_new := authority.path is not self._path:
            self._take_path()
        if (
            is_new
            or authority.limits_kmh is not self._limits_kmh
            or is_on_sight != self._is_on_sight
        ):
            self._limits_kmh, self._is_on_sight = authority.limits_kmh, is_on_sight
            self._set_limits(now_ms)
        if authority.asked_mm is not None:
            authority.answer(supervisor.can_stop_short_of(authority.asked_mm))
        self._granted_mm = authority.stop_limit_mm or self._granted_mm
        obstacle = authority.obstacle if authority.halt_mm is None else Obstacle.OTHER
        if (obstacle, authority.beyond_mm) != self._aim:
            self._aim = obstacle, authority.beyond_mm
            supervisor.aim(obstacle is Obstacle.POINTS)
            self.driver.aim(obstacle, authority.beyond_mm)

    def _take_path(self) -> None:
        path, ahead = self._authority.path, self._authority.ahead
        self._path, self._reach_mm = path, reach_mm(self._config, path, self._brake_mps2)
        self._estimator.set_path(path)
        from_mm = ahead.from_mm if ahead else 0
        same_to_mm = min(self._granted_mm, self._authority.stop_limit_mm or from_mm)
        self._supervisor.set_path(path, max(same_to_mm, from_mm))
        self.driver.set_path(path, dict(ahead.stops) if ahead else None)

    def _set_limits(self, now_ms: int) -> None:
        limits_kmh, missed = self._limits_kmh, self._supervisor.limits_missed
        if self._is_on_sight:
            limits_kmh = limits_kmh.mapped(lambda kmh: min(kmh, ON_SIGHT_KMH))
        self._supervisor.set_limits(limits_kmh)
        self.driver.set_limits(limits_kmh)
        if self._supervisor.limits_missed != missed:
            self._session.report_due_ms = now_ms

    def _report(self, now_ms: int) -> PositionReport:
        estimate, supervisor = self._estimate, self._supervisor
        return PositionReport(
            self._trip,
            estimate.front_min_mm,
            estimate.front_max_mm,
            estimate.speed_mm_s,
            estimate.speed_max_mm_s,
            self._reach_mm,
            self._authority.stop_limit_mm,
            self.driver.next_stop_mm(now_ms),
            self._authority.answers_ms,
            supervisor.limits_missed % 256,
            supervisor.meets_limits,
            self._may_overrun,
            self._integrity.has_parted,
            self._integrity.unconfirmed_mm,
        )
