"""The onboard controller: time and bytes in, bytes out. It does no I/O."""

from collections.abc import Iterable

from hal._serial.board_link import BOARD_TIMEOUT_MS, BoardLink
from onboard._config import OnboardConfig
from onboard._driving.ato import AutomaticDriver
from onboard._driving.drivers import Driver, DriverKind, SteadyDriver
from onboard._indication import INDICATION, UNKNOWN
from onboard._modes import Cause, Mode
from onboard._odometry.odometry import Odometry
from onboard._protection.supervisor import Supervisor
from onboard._session import Session

_HOLDS = {
    Mode.STANDBY: Cause.NO_AUTHORITY,
    Mode.SUPERVISED: None,
    Mode.RADIO_SILENCE: Cause.RADIO_SILENCE,
}


class Onboard:
    """One train's controller."""

    def __init__(self, config: OnboardConfig) -> None:
        stock, path, cycle_ms = config.stock, config.path, config.cycle_ms
        self._board = BoardLink()
        self._odometry = Odometry(stock, path, config.front_min_mm, config.front_max_mm)
        self._estimate = self._odometry.estimate
        self._supervisor = Supervisor(stock, path, cycle_ms, self._estimate)
        self._session = Session(config)
        self._placed_mm = self._estimate.front_max_mm
        self._status_ms: int | None = None
        self._located = False
        self.mode = Mode.STANDBY
        self.driver: Driver = (
            AutomaticDriver(stock, path, cycle_ms, self._estimate, config.calls)
            if config.driver is DriverKind.ATO
            else SteadyDriver(config.driver)
        )

    def step(
        self, now_ms: int, from_board: bytes, from_radio: Iterable[bytes]
    ) -> tuple[bytes, bytes]:
        """Run one cycle. Returns the bytes for the board and for the radio; either may be none."""
        session = self._session
        for data in from_radio:
            session.receive(now_ms, data)

        self._located = self._board.receive(from_board) and self._odometry.update(
            self._board.status
        )
        if not self._located:
            if self._status_ms is None or now_ms - self._status_ms >= BOARD_TIMEOUT_MS:
                self.mode = Mode.NO_BOARD
            return b"", b""
        self._status_ms = now_ms

        stop_limit_mm = session.stop_limit_mm
        if stop_limit_mm is None:
            mode, stop_limit_mm = Mode.STANDBY, self._placed_mm
        else:
            mode = Mode.SUPERVISED if now_ms < session.silent_from_ms else Mode.RADIO_SILENCE
        demand = self.driver.demand(now_ms, stop_limit_mm)
        command = self._supervisor.command(demand, stop_limit_mm, _HOLDS[mode])
        self.mode = Mode.TRIPPED if command[2] else mode

        report = session.report(now_ms, self._estimate) if now_ms >= session.report_due_ms else b""
        return self._board.command(*command), report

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
        )
