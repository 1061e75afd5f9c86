"""Writes each program's own configuration file, for one run of a scenario."""

from pathlib import Path
from typing import Any

import tomli_w

from hal._radio.keys import WAYSIDE_FILE, make_keys
from hil._rigs.briefing import start_interval_mm
from hil._rigs.realtime.rig_file import RigFile
from hil._scenario.model import Scenario, Train
from railway._files.tables import Table
from railway._units import milli

STORE, CONTROL = "wayside.db", "control"


class Configs:
    """All goes into one private folder, with fresh keys unless the scenario has its own."""

    def __init__(self, scenario: Scenario, rig: RigFile, folder: Path, telemetry: str) -> None:
        self._scenario = scenario
        self._rig = rig
        self._folder = folder
        self._common = {
            "keys": str((scenario.radio.key_file or folder / WAYSIDE_FILE).absolute()),
            "telemetry": telemetry,
            "cycle_s": scenario.cycle_ms / 1000,
            "line": self._as_written(scenario.line_table),
        }
        if rig.priority:
            self._common["priority"] = rig.priority
        if scenario.radio.key_file is None:
            make_keys(folder, [train.id for train in scenario.trains], one_file=True)

    def wayside(self, air: str) -> Path:
        """The wayside's file."""
        scenario, radio, equipment = self._scenario, self._scenario.radio, self._rig.wayside
        position_m = scenario.line.chainage.position_m
        stations = [
            {key: position_m(milli(at_m)) for key, at_m in station._asdict().items()}
            for station in radio.stations
        ]
        link = self._link(air, equipment.modem) | {"slots": radio.slots}
        if not equipment.modem:
            link |= {"reservation": radio.reservation, "base_stations": stations}
        trains = [
            {"id": train.id, "number": train.number, "length_m": train.stock.length_m}
            for train in scenario.trains
        ]
        own = {"margin_m": scenario.margin_mm / 1000, "store": STORE, "control": CONTROL}
        board = {"board": {"port": equipment.io, "baud": self._rig.baud}} if equipment.io else {}
        return self._write("wayside", own | board | {"radio": link, "train": trains})

    def onboard(self, train: Train, board: dict[str, Any], air: str, modem: str | None) -> Path:
        """A train's file."""
        scenario = self._scenario
        told_mm = sum(start_interval_mm(scenario, train)) // 2
        table = self._as_written(train.table, "enter_s", "stay_s", "count", "every_s") | {
            "id": train.id,
            "number": train.number,
            "start_m": scenario.line.chainage.position_m(told_mm),
            "calls": [station.name for station in train.calls],
        }
        link = self._link(air, modem) | {"period_s": scenario.radio.period_ms / 1000}
        memo = self._folder / f"train-{train.number}.memo"
        memo.touch()  # as `--place` leaves it
        own = {"memo": memo.name, "train": table, "board": board, "radio": link}
        return self._write(f"train-{train.number}", own)

    def _link(self, air: str, modem: str | None) -> dict[str, Any]:
        way = (
            {"modem": modem, "baud": self._rig.modem_baud}
            if modem
            else {"listen": ":0", "peer": air}
        )
        return {"timeout_s": self._scenario.radio.timeout_ms / 1000, **way}

    def _as_written(self, table: Table, *without: str) -> dict[str, Any]:
        keys = table.model_dump(by_alias=True, exclude_unset=True, exclude=set(without))
        if "import" in keys:
            keys["import"] = str((self._scenario.file.parent / keys["import"]).absolute())
        return keys

    def _write(self, name: str, own: dict[str, Any]) -> Path:
        file = self._folder / f"{name}.toml"
        file.write_text(tomli_w.dumps(self._common | own), encoding="utf-8")
        return file
