"""Writes each program's own configuration file, for one run of a scenario."""

from pathlib import Path
from typing import Any

import tomli_w

from hal._external import ExternalController
from hal._keys import WAYSIDE_FILE, write_keys
from hil._recording import WAYSIDE
from hil._rigs.realtime.rig_file import RigFile
from hil._rigs.start_configs import Cab, holds, seeded_key
from hil._scenario import Scenario, TrainTable
from railway._files import LayoutFile
from railway._tables import Table
from railway._timetable import Call
from railway._units import milli

STORE, CONTROL = "wayside.db", "control"


class Configs:
    """All goes into one private folder, with seeded keys unless the scenario has its own."""

    def __init__(self, scenario: Scenario, rig: RigFile, folder: Path, telemetry: str) -> None:
        self._scenario = scenario
        self._rig = rig
        self._folder = folder
        #: The file to which each program adds its tape, by train and trip.
        self.tapes: dict[tuple[int, int], Path] = {}
        self._common = {
            "keys": str((scenario.radio.key_file or folder / WAYSIDE_FILE).absolute()),
            "telemetry": telemetry,
            "cycle_s": scenario.cycle_ms / 1000,
            **self._layout(),
        }
        if rig.priority:
            self._common["priority"] = rig.priority
        if scenario.radio.key_file is None:
            keys = {train.id: seeded_key(scenario.seed, train.id) for train in scenario.trains}
            write_keys(folder, keys, one_file=True)

    def wayside(self, network: str, boards: list[dict[str, Any]]) -> Path:
        """The wayside's file."""
        scenario, radio, equipment = self._scenario, self._scenario.radio, self._rig.wayside
        position_m = scenario.line.chainage.position_m
        stations = [
            {key: position_m(milli(at_m)) for key, at_m in station._asdict().items()}
            for station in radio.stations
        ]
        link = self._link(network, equipment.modem) | {"slots": radio.slots}
        if not equipment.modem:
            link |= {"reservation": radio.reservation, "base_stations": stations}
        trains = [{"id": train.id, "number": train.number} for train in scenario.trains]
        own = {
            "margin_m": scenario.margin_mm / 1000,
            "points_margin_m": scenario.points_margin_mm / 1000,
            "prediction_remedy": scenario.prediction_remedy,
            "store": STORE,
            "control": CONTROL,
            "board": [{"port": equipment.io, "baud": self._rig.baud}] if equipment.io else boards,
        }
        own |= self._program(WAYSIDE, 0, "wayside", scenario.externals.wayside)
        return self._write("wayside", own | {"radio": link, "train": trains})

    def onboard(
        self, cab: Cab, zero_s: float, board: dict[str, Any], network: str, modem: str | None
    ) -> Path:
        """A cab's file. Its timetable counts from `zero_s` on the monotonic clock."""
        scenario, train, line = self._scenario, cab.train, self._scenario.line
        trip, name = train.trips[cab.trip], f"train-{train.number}-{cab.trip}"
        told_mm = sum(cab.front_mm) // 2
        table = self._as_written(train.table, *TrainTable.__annotations__) | {
            "id": train.id,
            "number": train.number,
            "trip": cab.trip,
            "direction": trip.direction.name.lower(),
            "start_m": line.chainage.position_m(trip.direction.along(told_mm, line.length_mm)),
            "doubt_m": (cab.front_mm[1] - told_mm) / 1000,
            "holds": [
                {"call": call + 1, "for_s": for_ms / 1000, "forecast_s": forecast_ms / 1000}
                for call, (for_ms, forecast_ms) in holds(scenario, cab).items()
            ],
            "calls": [_call_keys(call) for call in trip.stops],
        }
        link = self._link(network, modem) | {"period_s": scenario.radio.period_ms / 1000}
        memo = self._folder / f"{name}.memo"
        memo.touch()  # as `--place` leaves it
        rates = zip(("decel_mps2", "points_decel_mps2"), scenario.rates, strict=True)
        own = {"memo": memo.name, "zero_s": zero_s, "train": table, "board": board, "radio": link}
        own["prediction"] = scenario.prediction
        own |= self._program(train.number, cab.trip, "onboard", scenario.externals.onboard)
        return self._write(name, own | {key: rate for key, rate in rates if rate})

    def _program(
        self, train: int, trip: int, role: str, external: ExternalController | None
    ) -> dict[str, Any]:
        tape = self.tapes[train, trip] = self._folder / f"{train}-{trip}.tape"
        tape.touch()
        if external is None:
            return {"tape": tape.name}
        table = {
            role: external.name,
            "folder": str(external.folder),
            "timeout_s": external.timeout_s,
        }
        return {"tape": tape.name, "controllers": table}

    def _layout(self) -> dict[str, Any]:
        """The zones are written out, since a program's file has no `[control]`."""
        written, position_m = self._scenario.written, self._scenario.line.chainage.position_m
        keys = written.model_dump(include=set(LayoutFile.model_fields), exclude_unset=True)
        zones = [
            {
                "signalling": zone.signalling.value,
                "from_m": position_m(zone.low_mm),
                "to_m": position_m(zone.high_mm),
                "signals_m": [position_m(at_mm) for at_mm in zone.signals_mm],
            }
            for zone in self._scenario.layout.zones
        ]
        return keys | {"line": self._as_written(written.line), "zone": zones}

    def _link(self, network: str, modem: str | None) -> dict[str, Any]:
        way = (
            {"modem": modem, "baud": self._rig.modem_baud}
            if modem
            else {"listen": ":0", "peer": network}
        )
        return {"timeout_s": self._scenario.radio.timeout_ms / 1000, **way}

    def _as_written(self, table: Table, *without: str) -> dict[str, Any]:
        keys = table.model_dump(by_alias=True, exclude_unset=True, exclude=set(without))
        for key, name in keys.items():
            if key == "import" or key.endswith("_csv"):
                keys[key] = str((self._scenario.file.parent / name).absolute())
        return keys

    def _write(self, name: str, own: dict[str, Any]) -> Path:
        file = self._folder / f"{name}.toml"
        file.write_text(tomli_w.dumps(self._common | own), encoding="utf-8")
        return file


def _call_keys(call: Call) -> dict[str, Any]:
    keys = {"station": call.station, "dwell_s": call.dwell_ms / 1000}
    return keys if call.due_ms is None else keys | {"depart_s": call.due_ms / 1000}
