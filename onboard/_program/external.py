"""A user's onboard controller, in the place of railrig's own."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Self

from pydantic import Field, model_validator

from hal._external import (
    I32,
    U16,
    Answer,
    Bytes,
    ControllerProcess,
    ExternalController,
    Packet,
    plain,
)
from hal._journal import Journal
from hal._ports import Reception
from hal.radio import MAX_RESTRICTIONS, LowAdhesion
from onboard._controller import BLANK, INDICATION, UNKNOWN, BoardSession, Memo, without_position
from onboard._modes import Cause, Mode
from onboard._program.start_config import OnboardStart
from railway._tables import Table

_Bounds = Annotated[list[I32], Field(min_length=2, max_length=2)]


class _Stretch(Table):
    from_mm: I32
    to_mm: I32
    decel_mm_s2: I32 = Field(ge=0)


class _Shown(Table):
    front_min_mm: I32 | None = None
    front_max_mm: I32 | None = None
    measured_mm_s: I32 | None = None
    stop_limit_mm: I32 | None = None
    pattern_mm_s: I32 | None = None
    calls: U16 = 0
    mode: int = Field(default=Mode.SUPERVISED, ge=0, lt=len(Mode))
    cause: int = Field(default=Cause.NONE, ge=0, lt=len(Cause))
    slipping: int = Field(default=0, ge=0, le=3)
    dead: int = Field(default=0, ge=0, le=3)
    finished: bool = False

    @model_validator(mode="after")
    def _has_both_ends(self) -> Self:
        if (self.front_min_mm is None) != (self.front_max_mm is None):
            raise ValueError("needs both front_min_mm and front_max_mm, or neither")
        return self


class _Memo(Table):
    front_mm: _Bounds
    speed_mm_s: _Bounds = [0, 0]
    scale_ppm: _Bounds = [0, 0]
    calls: U16 = 0
    is_dwelling: bool = False
    path: Bytes = b""
    low_adhesion: list[_Stretch] = Field(default=[], max_length=2 * MAX_RESTRICTIONS)


class _Step(Answer):
    board: Bytes = b""
    radio: list[Packet] = []
    shown: _Shown = Field(default_factory=_Shown)
    memo: _Memo | None = None


class ExternalOnboard:
    """It listens in on the board, so that the program around it can tell the same of either."""

    def __init__(self, external: ExternalController, start: OnboardStart, journal: Journal) -> None:
        config = start.config
        self.board = BoardSession(config.train, Journal())
        self.mode = Mode.NO_BOARD
        self._shown = BLANK
        self._memo = start.memo
        told = start.without_key() | {"key": config.key.hex()}
        protocol = 2 if config.is_told_its_path or config.flying_start else 1
        self._process = ControllerProcess(
            external, "onboard", told, journal, config.train, protocol
        )

    def step(
        self, now_ms: int, from_board: bytes, from_radio: Iterable[Reception]
    ) -> tuple[bytes, Sequence[tuple[int, bytes]]]:
        """Run one cycle."""
        self.board.receive(now_ms, from_board)
        request = {"kind": "step", "time_ms": now_ms, "board": from_board, "radio": from_radio}
        answer = self._process.ask(plain(request), _Step)
        if answer is None:
            self._shown = without_position(self._shown)
            return b"", ()
        self.mode = Mode(answer.shown.mode)
        self._shown = INDICATION.pack(*(UNKNOWN if v is None else v for _, v in answer.shown))
        if kept := answer.memo:
            front, speed, scale = (
                (b[0], b[1]) for b in (kept.front_mm, kept.speed_mm_s, kept.scale_ppm)
            )
            stretches = tuple(LowAdhesion(**dict(each)) for each in kept.low_adhesion)
            self._memo = Memo(
                front, speed, scale, kept.calls, kept.is_dwelling, kept.path, stretches
            )
        return answer.board, [(packet.station, packet.data) for packet in answer.radio]

    def indication(self) -> bytes:
        """What it has last shown."""
        return self._shown

    def memo(self) -> Memo | None:
        """What it has last asked to have kept."""
        return self._memo

    def close(self) -> None:
        """End its process."""
        self._process.close()
