"""The wayside program's configuration file. docs/programs.md explains it."""

from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from hal._keys import read_keys
from hal._ports import THE_TRACK
from hal._program import (
    FORMAT,
    BoardTable,
    FileName,
    LinkTable,
    ProgramFile,
    RealClock,
    TrainNumber,
)
from railway import InputError
from railway._files import SignallingTable, load_layout, read_position, read_stretch, read_track
from railway._tables import Cycle, Kmh, Margin, Name, Place, Rate, Table, beside, read_versioned
from railway._track import MAX_KMH, MAX_LENGTH_M, Layout, Wiring
from railway._units import milli, mm_s
from wayside._config import BaseStation, WaysideConfig
from wayside._orders import Vehicle


class _Train(Table):
    """The defaults of the last four are on the safe side for a level crossing."""

    id: Name
    number: TrainNumber
    length_m: float = Field(default=120, gt=0, le=1e6)
    reach_m: float = Field(default=2000, ge=0, le=MAX_LENGTH_M)
    max_kmh: Kmh = MAX_KMH
    accel_mps2: float = Field(default=3, gt=0, le=5)
    brake_mps2: Rate = 0.5

    @property
    def vehicle(self) -> Vehicle:
        sizes = (milli(self.length_m), milli(self.reach_m), mm_s(self.max_kmh))
        return Vehicle(*sizes, milli(self.accel_mps2), milli(self.brake_mps2))


class _Board(BoardTable):
    lines: int = Field(default=8, ge=8, le=240, multiple_of=8)


class _BaseStation(Table):
    site_m: Place
    from_m: Place
    to_m: Place
    #: In a network, a station has an entry for each track that it reaches.
    track: Name | None = None
    number: int | None = Field(default=None, ge=1, lt=THE_TRACK)


class _Radio(LinkTable):
    slots: int = Field(default=12, ge=1)
    reservation: bool = True
    base_stations: list[_BaseStation] = []


class WaysideFile(ProgramFile):
    """The top of the file."""

    cycle_s: Cycle = 0.1
    margin_m: Margin = 20
    points_margin_m: Margin | None = None
    prediction_remedy: bool = True
    zero_s: float | None = None
    store: FileName
    control: FileName
    train: list[_Train] = Field(min_length=1)
    board: list[_Board] = []
    radio: _Radio


class Settings(NamedTuple):
    """The file as it is written, and what follows from it."""

    file: Path
    written: WaysideFile
    layout: Layout

    def config(self) -> WaysideConfig:
        """What the controller needs. This reads the keys."""
        written, radio = self.written, self.written.radio
        keys = read_keys(beside(self.file, written.keys), [train.id for train in written.train])
        return WaysideConfig(
            layout=self.layout,
            margin_mm=milli(written.margin_m),
            points_margin_mm=milli(
                written.margin_m if written.points_margin_m is None else written.points_margin_m
            ),
            stations=self._stations(),
            prediction_remedy=written.prediction_remedy,
            slots=radio.slots,
            reservation=radio.reservation,
            radio_timeout_ms=milli(radio.timeout_s),
            keys={train.number: key for train, key in zip(written.train, keys, strict=True)},
            zero_ms=RealClock().now_ms() if written.zero_s is None else milli(written.zero_s),
        )

    def _stations(self) -> tuple[BaseStation, ...]:
        """With none listed, one station serves all the track."""
        network, stations = self.layout.network, []
        for place, row in enumerate(self.written.radio.base_stations, start=1):
            key = f"radio.base_stations[{place}]"
            track = read_track(network, row.track, self.file, key)
            site_mm, *ends_mm = [milli(at_m) for at_m in (row.site_m, row.from_m, row.to_m)]
            if network.is_uniform:
                site_mm = read_position(network, None, row.site_m, self.file, f"{key}.site_m")
                _, *ends_mm = read_stretch(network, None, (row.from_m, row.to_m), self.file, key)
                track = None
            stations.append(
                BaseStation(row.number or place, site_mm, min(ends_mm), max(ends_mm), track)
            )
        tracks = [None] if network.is_uniform else network.tracks
        whole = (
            BaseStation(1, 0, 0, network.alignment(track).length_mm, track) for track in tracks
        )
        return tuple(stations or whole)


def load_settings(file: Path) -> Settings:
    """Read and check the file."""
    written = read_versioned(WaysideFile, file, FORMAT)
    for key in ("id", "number"):
        values = [getattr(train, key) for train in written.train]
        for number, value in enumerate(values, start=1):
            if value in values[: number - 1]:
                raise InputError(file, f"train[{number}].{key}", f"{value!r} is used twice")
    if written.radio.modem is None and "listen" not in written.radio.model_fields_set:
        raise InputError(file, "radio", "needs one of listen and modem")
    layout = load_layout(written, SignallingTable(), file)
    needed, given = Wiring(layout).lines, sum(board.lines for board in written.board)
    if given < needed:
        raise InputError(file, "board", f"the layout needs {needed} lines, and there are {given}")
    return Settings(file, written, layout)
