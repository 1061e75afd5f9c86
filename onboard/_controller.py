"""The onboard controller: time and bytes in, bytes out. It does no I/O."""

from collections.abc import Iterable, Sequence

from hal._events import Journal
from hal._ports import Reception
from hal._radio.link import Entropy
from onboard._board import BoardSession
from onboard._config import OnboardConfig
from onboard._driving.ato import AutomaticDriver
from onboard._driving.drivers import Driver, DriverKind, SteadyDriver
from onboard._indication import INDICATION, UNKNOWN
from onboard._memo import Memo
from onboard._modes import Cause, Mode
from onboard._odometry.odometry import Odometry
from onboard._protection.supervisor import Supervisor
from onboard._session import Session

_HOLDS = {
    Mode.STANDBY: Cause.NO_AUTHORITY,
    Mode.SUPERVISED: None,
    Mode.RADIO_SILENCE: Cause.RADIO_SILENCE,
    Mode.STOP_ORDER: Cause.STOP_ORDER,
}


class Onboard:
    """One train's controller. With the `memo` of an earlier run, it takes over from that."""

    def __init__(
        self, config: OnboardConfig, entropy: Entropy, journal: Journal, memo: Memo | None = None
    ) -> None:
        stock, path, cycle_ms = config.stock, config.path, config.cycle_ms
        front_mm = memo.front_mm if memo else (config.front_min_mm, config.front_max_mm)
        self.board = BoardSession(config.train, journal)
        self._odometry = Odometry(stock, path, front_mm, config.edge_jitter_us)
        self._estimate = self._odometry.estimate
        self._supervisor = Supervisor(stock, path, cycle_ms, self._estimate)
        self._session = Session(config, entropy, journal)
        self._limits_kmh = path.limits_kmh
        self._located = False
        self.mode = Mode.NO_BOARD
        self.driver: Driver = SteadyDriver(config.driver)
        if config.driver is DriverKind.ATO:
            self.driver = driver = AutomaticDriver(
                stock, path, cycle_ms, self._estimate, config.calls
            )
            if memo:
                driver.resume(memo.calls, memo.is_dwelling)
        if memo:
            self._odometry.resume(memo.speed_mm_s, memo.scale_ppm)

    def step(
        self, now_ms: int, from_board: bytes, from_radio: Iterable[Reception]
    ) -> tuple[bytes, Sequence[tuple[int, bytes]]]:
        """Run one cycle. Returns the bytes for the board, and packets with their base stations."""
        session, board = self._session, self.board
        for reception in from_radio:
            session.receive(now_ms, reception)

        self._located = board.receive(now_ms, from_board) and self._odometry.update(board.status)
        if not self._located:
            if board.is_connected:
                return b"", ()
            self.mode = Mode.NO_BOARD
            self._odometry.lose()
            return board.link.identify(), ()
        if self._odometry.is_lost:
            self.mode, self._located = Mode.RECOVERING, False
            return board.safe_command(), ()

        if session.limits_kmh is not self._limits_kmh:
            self._take_limits(now_ms)
        mode, target_mm = self._authority(now_ms)
        demand = self.driver.demand(now_ms, target_mm)
        command = self._supervisor.command(demand, target_mm, _HOLDS[mode])
        self.mode = Mode.TRIPPED if command[2] else mode

        packets: Sequence[tuple[int, bytes]] = ()
        if now_ms >= session.report_due_ms:
            packets = session.report(now_ms, self._estimate, self._supervisor.limits_missed)
        return board.link.command(*command), packets

    def indication(self) -> bytes:
        """The `INDICATION` of the last cycle. With no status in it, no position is claimed."""
        estimate, located = self._estimate, self._located
        stop_limit_mm = self._session.stop_limit_mm
        return INDICATION.pack(
            estimate.front_min_mm if located else UNKNOWN,
            estimate.front_max_mm if located else UNKNOWN,
            estimate.speed_mm_s if located else UNKNOWN,
            UNKNOWN if stop_limit_mm is None else stop_limit_mm,
            self._supervisor.pattern_mm_s if located and stop_limit_mm is not None else UNKNOWN,
            self.driver.calls,
            self.mode,
            self._supervisor.cause,
            estimate.slipping,
            estimate.dead,
            self.driver.finished,
        )

    def memo(self) -> Memo:
        """What a later run of the program must know, were this cycle's command the last."""
        estimate = self._estimate
        return Memo(
            (estimate.front_min_mm, estimate.front_max_mm),
            (estimate.speed_min_mm_s, estimate.speed_max_mm_s),
            self._odometry.scale_ppm,
            self.driver.calls,
            self.driver.is_dwelling,
        )

    def _authority(self, now_ms: int) -> tuple[Mode, int]:
        """The mode that the radio's state calls for, and the place to stop short of."""
        session = self._session
        if session.stop_limit_mm is None:
            return Mode.STANDBY, self._estimate.front_max_mm
        halt_mm = session.halt_mm
        if halt_mm is not None and halt_mm <= self._estimate.front_max_mm:
            self._supervisor.trip(Cause.STOP_ORDER)
            return Mode.STOP_ORDER, halt_mm
        target_mm = (
            session.stop_limit_mm if halt_mm is None else min(halt_mm, session.stop_limit_mm)
        )
        return Mode.SUPERVISED if now_ms < session.silent_from_ms else Mode.RADIO_SILENCE, target_mm

    def _take_limits(self, now_ms: int) -> None:
        self._limits_kmh = self._session.limits_kmh
        missed = self._supervisor.limits_missed
        self._supervisor.set_limits(self._limits_kmh)
        self.driver.set_limits(self._limits_kmh)
        if self._supervisor.limits_missed != missed:
            self._session.report_due_ms = now_ms
