"""The wayside program's configuration file. docs/programs.md explains it."""

from pathlib import Path
from typing import NamedTuple

from pydantic import Field

from hal._radio.keys import read_keys
from hal._service.settings import (
    FORMAT,
    BoardTable,
    FileName,
    LinkTable,
    NamedTrain,
    ProgramFile,
    beside,
)
from railway._errors import InputError
from railway._files.fields import Cycle, Margin, Place
from railway._files.line_table import extent_mm, load_line, place_mm
from railway._files.tables import Table, read_versioned
from railway._line import Line
from railway._path import Path as TrackPath
from railway._units import milli
from wayside._config import BaseStation, WaysideConfig


class _Train(NamedTrain):
    length_m: float = Field(default=120, gt=0, le=1e6)


class _BaseStation(Table):
    site_m: Place
    from_m: Place
    to_m: Place


class _Radio(LinkTable):
    slots: int = Field(default=12, ge=1)
    reservation: bool = True
    base_stations: list[_BaseStation] = []


class WaysideFile(ProgramFile):
    """The top of the file."""

    cycle_s: Cycle = 0.1
    margin_m: Margin = 20
    store: FileName
    control: FileName
    train: list[_Train] = Field(min_length=1)
    board: BoardTable | None = None
    radio: _Radio


class Settings(NamedTuple):
    """The file as it is written, and what follows from it."""

    file: Path
    written: WaysideFile
    line: Line
    path: TrackPath

    def config(self) -> WaysideConfig:
        """What the controller needs. This reads the keys."""
        written, radio = self.written, self.written.radio
        keys = read_keys(beside(self.file, written.keys), [train.id for train in written.train])
        return WaysideConfig(
            track=self.path.track,
            margin_mm=milli(written.margin_m),
            stations=self._stations(),
            slots=radio.slots,
            reservation=radio.reservation,
            radio_timeout_ms=milli(radio.timeout_s),
            keys={train.number: key for train, key in zip(written.train, keys, strict=True)},
        )

    def _stations(self) -> tuple[BaseStation, ...]:
        places_mm = []
        for number, row in enumerate(self.written.radio.base_stations, start=1):
            key = f"radio.base_stations[{number}]"
            site_mm = place_mm(self.line, row.site_m, self.file, f"{key}.site_m")
            places_mm.append((site_mm, *extent_mm(self.line, row.from_m, row.to_m, self.file, key)))
        at = self.path.position
        return tuple(
            BaseStation(number, at(site_mm), (at(from_mm), at(to_mm)))
            for number, (site_mm, from_mm, to_mm) in enumerate(
                places_mm or [(0, 0, self.line.length_mm)], start=1
            )
        )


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
    line = load_line(written.line, file)
    return Settings(file, written, line, line.lay(milli(written.line.balise_spacing_m)))
