"""The onboard program's configuration file. docs/programs.md explains it."""

from pathlib import Path

from pydantic import Field

from hal._radio.keys import read_keys
from hal._service.settings import (
    FORMAT,
    BoardTable,
    FileName,
    LinkTable,
    ProgramFile,
    TrainNumber,
    beside,
)
from onboard._config import START_DOUBT_MM, OnboardConfig
from onboard._driving.ato import Call
from onboard._mission import MissionTable, load_mission
from railway._errors import InputError
from railway._files.fields import Cycle, Period
from railway._files.line_table import load_line
from railway._files.tables import read_versioned, suggestion
from railway._line import Line, Station
from railway._units import milli


class _Train(MissionTable):
    number: TrainNumber = 0
    calls: list[str] | None = None


class _Board(BoardTable):
    edge_jitter_us: int = Field(default=40, ge=1, le=1000)


class _Radio(LinkTable):
    period_s: Period = 1.0


class OnboardFile(ProgramFile):
    """The top of the file."""

    cycle_s: Cycle = 0.1
    memo: FileName
    train: _Train
    board: _Board
    radio: _Radio


def load_settings(file: Path) -> tuple[OnboardFile, OnboardConfig]:
    """The file as it is written, and what the controller needs of it."""
    settings = read_versioned(OnboardFile, file, FORMAT)
    table, radio = settings.train, settings.radio
    if (radio.peer is None) == (radio.modem is None):
        raise InputError(file, "radio", "needs one of peer and modem")
    line = load_line(settings.line, file)
    mission = load_mission(table, line, file, "train", START_DOUBT_MM)
    stations = mission.calls if table.calls is None else _named(table.calls, line, file)
    return settings, OnboardConfig(
        train=table.number,
        stock=mission.stock,
        path=line.lay(milli(settings.line.balise_spacing_m)),
        front_min_mm=mission.start_mm - START_DOUBT_MM,
        front_max_mm=mission.start_mm + START_DOUBT_MM,
        driver=mission.driver,
        calls=tuple(Call(station.at_mm, mission.dwell_ms) for station in stations),
        cycle_ms=milli(settings.cycle_s),
        report_period_ms=milli(radio.period_s),
        radio_timeout_ms=milli(radio.timeout_s),
        edge_jitter_us=settings.board.edge_jitter_us,
        key=read_keys(beside(file, settings.keys), [table.id])[0],
    )


def _named(names: list[str], line: Line, file: Path) -> tuple[Station, ...]:
    known = [station.name for station in line.stations]
    for number, name in enumerate(names, start=1):
        if name not in known:
            cause = f"there is no station {name!r}; {suggestion(name, known)}"
            raise InputError(file, f"train.calls[{number}]", cause)
    return tuple(station for station in line.stations if station.name in names)
