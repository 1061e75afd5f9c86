"""Writes each program's own configuration file, for one run of a scenario."""

from pathlib import Path
from typing import Any

import tomli_w

from hal._external import ExternalController
from hal._keys import WAYSIDE_FILE, write_keys
from hal._program import RealClock
from hil._recording import WAYSIDE
from hil._rigs.realtime.rig_file import RigFile
from hil._rigs.start_configs import Cab, holds, seeded_key
from hil._scenario import Scenario, TrainTable
from railway._files import LayoutFile
from railway._tables import Table, beside
from railway._timetable import Call
from railway._track import Direction, Route
from wayside._controller import BaseStation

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
        stations = [self._station_keys(station) for station in radio.coverage]
        link = self._link(network, equipment.modem) | {"slots": radio.slots}
        if not equipment.modem:
            link |= {"reservation": radio.reservation, "base_stations": stations}
        trains = [{"id": train.id, "number": train.number} for train in scenario.trains]
        own = {
            "margin_m": scenario.margin_mm / 1000,
            "points_margin_m": scenario.points_margin_mm / 1000,
            "prediction_remedy": scenario.prediction_remedy,
            "zero_s": RealClock().now_ms() / 1000,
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
        scenario, train = self._scenario, cab.train
        trip, name = train.trips[cab.trip], f"train-{train.number}-{cab.trip}"
        told_mm = sum(cab.front_mm) // 2
        not_told = (*TrainTable.__annotations__, "entry", "exit", "laps")
        table = self._as_written(train.table, *not_told) | {
            "id": train.id,
            "number": train.number,
            "trip": cab.trip,
            **self._place_keys(cab.start, told_mm),
            "doubt_m": (cab.front_mm[1] - told_mm) / 1000,
            "holds": [
                {"call": call + 1, "for_s": for_ms / 1000, "forecast_s": forecast_ms / 1000}
                for call, (for_ms, forecast_ms) in holds(scenario, cab).items()
            ],
            "calls": [self._call_keys(call) for call in trip.stops],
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
        written = self._scenario.written
        keys = written.model_dump(
            include=set(LayoutFile.model_fields), by_alias=True, exclude_unset=True
        )
        zones = [
            {
                "signalling": zone.signalling.value,
                "from_m": self._position_m(zone.track, zone.low_mm),
                "to_m": self._position_m(zone.track, zone.high_mm),
                "signals_m": [self._position_m(zone.track, at_mm) for at_mm in zone.signals_mm],
                **({"track": zone.track} if zone.track else {}),
            }
            for zone in self._scenario.layout.zones
        ]
        return (
            keys
            | ({"line": self._as_written(written.line)} if written.line else {})
            | {"zone": zones}
        )

    def _position_m(self, track: str | None, at_mm: float) -> float:
        return self._scenario.layout.network.alignment(track).chainage.position_m(at_mm)

    def _station_keys(self, station: BaseStation) -> dict[str, Any]:
        places_m = (self._position_m(station.track, at_mm) for at_mm in station[1:4])
        keys: dict[str, Any] = dict(zip(("site_m", "from_m", "to_m"), places_m, strict=True))
        return keys | {"track": station.track, "number": station.number} if station.track else keys

    def _place_keys(self, start: Route, front_mm: int) -> dict[str, Any]:
        track, sign, zero_mm, _, _ = start.pieces[-1]
        keys = {
            "direction": Direction(start.legs[0].sign).name.lower(),
            "start_m": self._position_m(track, sign * (front_mm - zero_mm)),
        }
        return (
            keys
            if start.network.is_uniform
            else keys | {"tracks": start.tracks, "distance_m": front_mm / 1000}
        )

    def _call_keys(self, call: Call) -> dict[str, Any]:
        """The program of a train in a network learns the marks from the wayside."""
        keys: dict[str, Any] = {"dwell_s": call.dwell_ms / 1000}
        if call.due_ms is not None:
            keys["depart_s"] = call.due_ms / 1000
        if call.is_at_a_station:
            return keys | {"station": call.station}
        track = call.places[0].stretch.track if call.places else None
        if track:
            return keys | {"track": track, "at_m": call.places[0].stretch.low_mm / 1000}
        return keys | {"at_m": float(call.station.split()[0])}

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
                keys[key] = str(beside(self._scenario.file, name).absolute())
        return keys

    def _write(self, name: str, own: dict[str, Any]) -> Path:
        file = self._folder / f"{name}.toml"
        file.write_text(tomli_w.dumps(self._common | own), encoding="utf-8")
        return file
