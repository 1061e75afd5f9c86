"""The plant's train alone, in plain values."""

from random import Random

from firmware_sim._plant import Condition, Fleet, PlantTrain
from hal.serial import Codec, Command, Outputs, Status
from railway import InputError, Path, Train
from railway._builders import check_span, path_of, stock_of

_LONGEST_STEP_MS = 60_000
_MOST_WHEEL_SPEED = 3


class SimulatedTrain:
    """It starts at rest, under its emergency brake. `seed` fixes all that is left to chance."""

    def __init__(self, train: Train, path: Path, front_mm: int, *, seed: int = 1) -> None:
        check_span(path, front_mm=front_mm)
        self._codec = Codec()
        self._train = PlantTrain(stock_of(train), path_of(path), front_mm / 1000, Random(seed))
        self._fleet = Fleet([self._train])
        self._status = self._read()

    @property
    def front_mm(self) -> float:
        """The true distance of its front."""
        return 1000 * self._train.front_m

    @property
    def speed_mm_s(self) -> float:
        """Its true speed."""
        return 1000 * self._train.speed_mps

    @property
    def status(self) -> Status:
        """What its board says now."""
        return self._status

    def step(
        self,
        outputs: Outputs | None,
        *,
        cycle_ms: int = 100,
        wheel_speed: float = 1.0,
        reads_balises: bool = True,
    ) -> Status:
        """Command its board, unless `outputs` is None, and let time pass. Returns the new status.

        `wheel_speed` is how fast both sensed wheels turn, over the speed of a wheel that grips. It
        is below 1 in a slide, and above 1 in a slip.
        """
        if not isinstance(cycle_ms, int) or not 1 <= cycle_ms <= _LONGEST_STEP_MS:
            raise InputError("", "cycle_ms", f"must be a whole number from 1 to {_LONGEST_STEP_MS}")
        if not 0 <= wheel_speed <= _MOST_WHEEL_SPEED:
            raise InputError("", "wheel_speed", f"must be from 0 to {_MOST_WHEEL_SPEED}")
        if outputs is not None:
            command = Command(answers_us=self._status.time_us, outputs=outputs)
            self._train.board.write(self._codec.encode(command))
        gains = wheel_speed, wheel_speed
        self._train.set_condition(Condition(wheel_gains=gains, antenna_blind=not reads_balises))
        self._fleet.step(cycle_ms)
        self._status = self._read()
        return self._status

    def _read(self) -> Status:
        (status,) = self._codec.decode(self._train.board.read())
        assert isinstance(status, Status)
        return status
