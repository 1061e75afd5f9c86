"""Generates faults and orders across the whole envelope.

Each is over by `HEALED_S`, but for those of the wheels and the antenna, with which trains must
still get there.
"""

import math
from collections.abc import Sequence

from hil._campaign.railways import LEAST_WHEEL_MM, MOST_WHEEL_MM, Table, draw_place_m
from hil._campaign.random_source import RandomSource
from railway._track import MAX_KMH
from railway._units import KMH_PER_MPS

LAST_ONSET_S = 600
_LONGEST_S = 200
HEALED_S = LAST_ONSET_S + _LONGEST_S

_MOST_WEAR = 0.03
_MOST_SLIP = 0.5
_LONGEST_SLIP_S = 5

#: A wheel grips between two slips for longer than the longest cycle.
_LEAST_GRIP_S = 0.3

_ONCE = ("board_reset", "onboard_restart", "wayside_restart")
_ON_A_TRAIN = (
    *("balise_missing", "radio_loss", "radio_drop", "radio_corrupt", "radio_delay", "radio_replay"),
    *("radio_reorder", "radio_forge", "serial_noise", "serial_cut", "board_reset", "onboard_hang"),
    "onboard_restart",
)
_ON_THE_GROUND = ("wayside_restart", "wayside_hang", "base_station_down", "interference")


class Schedules:
    """For a scenario that has its line, its trains, and perhaps a network and zones."""

    def __init__(self, rng: RandomSource, railway: Table, spacing_m: float) -> None:
        self._rng = rng
        self._railway = railway
        self._line = railway["line"]
        self._trains = railway["train"]
        self._spacing_m = spacing_m

    def faults(self) -> list[Table]:
        """`[[fault]]` tables."""
        rng, found = self._rng, []
        for train in self._trains:
            found += self._of_the_wheels(train) + self._holds(train)
            for _ in range(rng.roll(0, 4)):
                found.append(self._fault(rng.pick(_ON_A_TRAIN), train) | {"train": train["id"]})
        for _ in range(rng.roll(0, 3)):
            found.append(self._fault(rng.pick(_ON_THE_GROUND), rng.pick(self._trains)))
        return found + self._by_the_line()

    def orders(self, faults: Sequence[Table]) -> list[Table]:
        """`[[order]]` tables: some at random, and those without which the line would not clear."""
        rng, found = self._rng, []
        for _ in range(rng.roll(0, 3)):
            train = rng.pick(self._trains)
            kind = rng.pick(("speed_limit", "stop_train", "stop_area"))
            keys = self._stretch(rng.pick((400, 10)))
            if kind == "speed_limit":
                keys["kmh"] = rng.usually((40, 25, 10), 5, MAX_KMH)
            elif kind == "stop_train":
                keys = {"train": train["id"]}
            found.append({"kind": kind, **keys, **self._when(train)})
        if self._railway.get("points"):
            found += [self._diversion() for _ in range(rng.roll(0, 4))]
        for fault in faults:
            if fault.get("lose_store"):
                at_s = round(fault["at_s"] + fault.get("for_s", 0) + rng.pick((0, 30)), 1)
                found.append({"kind": "confirm_line", "at_s": at_s})
        return found

    def _holds(self, train: Table) -> list[Table]:
        rng = self._rng
        ahead = [s["name"] for s in self._line.get("stations", ()) if s["at_m"] > train["start_m"]]
        stops = (
            [c["station"] for c in train["calls"] if "pass_s" not in c]
            if "calls" in train
            else ahead
        )
        if not stops or train.get("driver", "ato") != "ato" or not rng.one_in(4):
            return []
        times_s = {"for_s": rng.pick((60, 300)), "forecast_s": rng.pick((60, 300, 0, 3000))}
        return [
            {"kind": "platform_hold", "train": train["id"], "station": rng.pick(stops), **times_s}
        ]

    def _diversion(self) -> Table:
        rng, train = self._rng, self._rng.pick(self._trains)
        track = rng.pick(self._railway["track"])["id"]
        if rng.one_in(2):
            return {
                "kind": "reroute",
                "train": train["id"],
                "via": [track],
                "at_s": self._onset_s(train),
            }
        keys = {"track": track, **self._stretch(rng.pick((1000, 10)))}
        return {"kind": "stop_area", **keys, **self._when(train)}

    def _stretch(self, length_m: int) -> Table:
        from_m = draw_place_m(self._rng, self._line, 10, length_m)
        return {"from_m": from_m, "to_m": min(from_m + length_m, self._line["length_m"])}

    def _by_the_line(self) -> list[Table]:
        rng, found = self._rng, list[Table]()
        points, zones = self._railway.get("points", ()), self._railway.get("zone", ())
        for _ in range(rng.roll(0, 4) if points else 0):
            kind = rng.pick(("points_stuck", "points_slow", "points_undetected"))
            fault: Table = (
                {"kind": kind}
                if rng.one_in(3)
                else {"kind": kind, "points": rng.pick(points)["id"]}
            )
            if kind == "points_slow":
                fault["factor"] = rng.usually((3, 20), 1, 1000)
            found.append(fault)
        for _ in range(rng.roll(0, 4) if zones else 0):
            zone = rng.pick(zones)
            kind = rng.pick(("circuit_failed", "loss_of_shunt"))
            found.append({"kind": kind, "at_m": rng.roll(zone["from_m"], zone["to_m"] - 1)})
        crossings = self._railway.get("crossing", ())
        for _ in range(rng.roll(0, 3) if crossings else 0):
            found.append({"kind": rng.pick(("crossing_unconfirmed", "crossing_obstructed"))})
        if (points or zones or crossings) and rng.one_in(4):
            found.append({"kind": "wayside_serial_cut"})
        return [fault | self._when(rng.pick(self._trains)) for fault in found]

    def _of_the_wheels(self, train: Table) -> list[Table]:
        rng, found = self._rng, []
        if rng.one_in(2):
            wear = 1 + rng.amount(-_MOST_WEAR, _MOST_WEAR, 0.001)
            diameter_mm = round(train.get("wheel_mm", 860) * wear, 2)
            diameter_mm = min(max(diameter_mm, LEAST_WHEEL_MM), MOST_WHEEL_MM)
            from_s = rng.pick((0, 0, 100))
            found.append({"kind": "wheel_wear", "diameter_mm": diameter_mm, "at_s": from_s})
        if rng.one_in(3):
            found.append({"kind": "sensor_dead", "sensor": rng.roll(1, 2), **self._long(train)})
        if rng.one_in(8):
            found.append({"kind": "balise_missing", **self._long(train)})
        at_s = self._onset_s(train)
        for _ in range(rng.pick((0, 1, 3, 12))):
            for_s = rng.amount(0.1, _LONGEST_SLIP_S, 0.1)
            fraction = rng.amount(0, rng.pick((_MOST_SLIP, _MOST_SLIP, 0.05)), 0.001)
            sensor = {"sensor": rng.roll(1, 2)} if rng.one_in(3) else {}
            kind = rng.pick(("wheel_slide", "wheel_slip"))
            found.append(
                {"kind": kind, "fraction": fraction, **sensor, "at_s": at_s, "for_s": for_s}
            )
            at_s = round(at_s + for_s + rng.amount(_LEAST_GRIP_S, 10, 0.1), 1)
        return [fault | {"train": train["id"]} for fault in found]

    def _fault(self, kind: str, train: Table) -> Table:
        rng = self._rng
        fault: Table = {"kind": kind, **self._when(train)}
        if kind in _ONCE and (kind == "board_reset" or not rng.one_in(2)):
            del fault["for_s"]
        if kind in ("radio_drop", "radio_corrupt"):
            fault["probability"] = rng.usually((rng.amount(0.05, 0.95, 0.05),), 0, 1.0)
        elif kind == "serial_noise":
            fault["probability"] = rng.usually((0.001, 0.005, 0.02, 0.3), 0, 1.0)
        elif kind == "radio_delay":
            fault["delay_s"] = rng.usually((0.3, 1, 1.9, 5, 40), 0, _LONGEST_S)
        elif kind == "wayside_restart":
            fault["lose_store"] = rng.one_in(3)
        elif kind == "base_station_down":
            fault["station"] = int(draw_place_m(rng, self._line, 1) / self._spacing_m) + rng.roll(
                1, 2
            )
        elif kind == "interference":
            fault |= {
                "at_m": draw_place_m(rng, self._line, 1),
                "power_dbm": rng.usually((20,), -100, 100),
                "channels": rng.roll(1, 16),
                "duty": rng.amount(0, 1, 0.1),
            }
        return fault

    def _when(self, train: Table) -> Table:
        longest_s = self._rng.pick((30, 1, _LONGEST_S))
        for_s = 0.001 if self._rng.one_in(100) else self._rng.amount(0.1, longest_s, 0.1)
        return {"at_s": self._onset_s(train), "for_s": for_s}

    def _long(self, train: Table) -> Table:
        """For a fault that may also last for many minutes, or for good."""
        when = self._when(train)
        lengths: tuple[Table, ...] = ({"for_s": when["for_s"]}, {"for_s": 600}, {})
        return {"at_s": self._rng.pick((when["at_s"], 0)), **self._rng.pick(lengths)}

    def _onset_s(self, train: Table) -> float:
        """At random; or as a train starts, or may be braking, or may be changing base station."""
        rng, line = self._rng, self._line
        moment = rng.roll(0, 3)
        if moment == 0:
            return rng.roll(0, 10 * LAST_ONSET_S) / 10
        run_m = 0.0
        if moment == 2:
            targets = [
                *line.get("stations", ()),
                *line["speed_limits"],
                *self._railway.get("points", ()),
            ]
            target = rng.pick(targets)
            run_m = target.get("at_m", target.get("from_m")) - train["start_m"]
            run_m = (-run_m if train.get("direction") == "down" else run_m) - rng.roll(0, 200)
        elif moment == 3:
            run_m = (rng.roll(0, 3) + 0.5) * self._spacing_m - train["start_m"] % self._spacing_m
        speed_mps = min(line["speed_limits"][0]["kmh"], train.get("max_kmh", 100)) / KMH_PER_MPS
        accel_mps2 = train.get("accel_mps2", 1.0)
        rising_s = min(speed_mps / accel_mps2, math.sqrt(2 * max(run_m, 0) / accel_mps2))
        run_s = rising_s + max(run_m - accel_mps2 * rising_s**2 / 2, 0) / speed_mps
        return round(min(train.get("enter_s", 0) + run_s + rng.roll(0, 80) / 10, LAST_ONSET_S), 1)
