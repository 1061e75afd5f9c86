"""Puts trains on a generated graph, and moves what was drawn along a line onto its edges."""

from itertools import accumulate
from pathlib import Path

from hil._campaign.graphs import GraphDraft
from hil._campaign.railways import Table, draw_train
from hil._campaign.random_source import RandomSource
from hil._scenario import load_scenario, temporary_scenario
from railway import InputError
from railway._design import spread_sites
from railway._files import LayoutFile, SignallingTable, load_layout

_LONGEST_TRAIN_M = 300
_START_M = 450

#: On a ring or a loop, a train is kept this far from its own tail at most.
_MOST_MARGIN_M = 100


class GraphRuns:
    """Faults and orders are drawn for `stand_in`: one line, with all the edges end to end."""

    def __init__(self, rng: RandomSource) -> None:
        self._rng = rng
        self._draft = draft = GraphDraft(rng)
        *starts_m, length_m = accumulate((edge["length_m"] for edge in draft.edges), initial=0)
        slopes = [row["permille"] for edge in draft.edges for row in edge.get("gradients", ())]
        line = {
            "length_m": length_m,
            "speed_limits": [
                {"from_m": m, "kmh": e["kmh"]} for m, e in zip(starts_m, draft.edges, strict=True)
            ],
            "gradients": [{"permille": side * value} for value in slopes for side in (1, -1)],
            "stations": [{"name": each["name"], "at_m": length_m} for each in draft.stations],
        }
        self._journeys = [self._journey() for _ in range(rng.roll(2, 6))]
        trains = [
            draw_train(rng, line, f"T{number}", _LONGEST_TRAIN_M)
            | {"calls": journey.get("calls", [])}
            for number, journey in enumerate(self._journeys, start=1)
        ]
        points = [
            {"id": each["id"], "at_m": 0} | each for each in draft.nodes if each["kind"] == "points"
        ]
        self.stand_in = {"line": line, "track": draft.edges, "points": points, "train": trains}

    def moved(self, document: Table) -> Table:
        """The scenario for the graph, from one that was completed for the stand-in."""
        rng, draft = self._rng, self._draft
        for node, points in (
            (n, p) for n in draft.nodes for p in document["points"] if n["id"] == p["id"]
        ):
            node.update({key: points[key] for key in points.keys() & {"kmh"}})
        moved = {
            key: value for key, value in document.items() if key not in ("line", "track", "points")
        }
        moved["network"] = draft.table()
        moved["zone"] = self._zones(document.get("zone", ()))
        moved["crossing"] = self._crossings(document.get("crossing", ()))
        moved["radio"] = radio = document["radio"] | {"slots": max(document["radio"]["slots"], 6)}
        radio["spacing_m"] = max(radio["spacing_m"], 300)
        if "tunnels" in radio:
            radio["tunnels"] = [{"track": rng.pick(draft.edges)["id"]}]
        for key in document["control"].keys() & {"margin_m", "points_margin_m"}:
            document["control"][key] = min(document["control"][key], _MOST_MARGIN_M)
        tables = LayoutFile.model_validate({"network": moved["network"]})
        sites = len(
            spread_sites(load_layout(tables, SignallingTable(), Path()).network, radio["spacing_m"])
        )
        moved["fault"] = [
            kept for fault in document["fault"] if (kept := self._fault(fault, moved, sites))
        ]
        moved["order"] = [self._order(order) for order in document["order"]]
        moved["adhesion"] = [self._rail(rail, document, moved) for rail in document["adhesion"]]
        is_poor = any(order["kind"] == "low_adhesion" for order in moved["order"])
        for train, journey in zip(moved["train"], self._journeys, strict=True):
            del train["start_m"], train["calls"]
            train |= journey | {"enter_s": rng.pick((0, 0, 40, 150, 400))}
            if "start_kmh" in train and (is_poor or not _loads(moved, train)):
                del train["start_kmh"]
            reversals = [call for call in train.get("calls", ()) if "reverse" in call]
            for call in reversals if reversals and not _loads(moved, train) else ():
                del call["reverse"]
        return moved

    def _journey(self) -> Table:
        rng, draft = self._rng, self._draft
        speed = {"start_kmh": rng.usually((20, 40, 60), 0, 500)} if rng.one_in(2) else {}
        if draft.crossing_tracks and rng.one_in(4):
            entry, leave = rng.pick(draft.crossing_tracks)[:: rng.pick((1, -1))]
            return {"entry": entry, "exit": leave, **speed}
        names = [rng.pick(draft.stations)["name"] for _ in range(rng.roll(1, 4))]
        journey: Table = {}
        if draft.is_ring and rng.one_in(2):
            names, journey = draft.lap()[:: rng.pick((1, 1, -1))], {"laps": rng.roll(1, 3)}
        journey["calls"] = [self._call(name) for name in names]
        if draft.gates and rng.one_in(2):
            journey |= {"entry": rng.pick(draft.gates), **speed}
        elif rng.one_in(2):
            journey |= {"track": rng.pick(draft.open_line)["id"], "start_m": _START_M}
        elif len({*names}) > 1:
            journey["calls"][0].pop("track", None)
        if draft.gates and rng.one_in(2):
            journey["exit"] = rng.pick(draft.gates)
        if rng.one_in(5):
            journey["via"] = [rng.pick(draft.edges)["id"]]
        return journey

    def _call(self, name: str) -> Table:
        rng, call = self._rng, dict[str, object](station=name)
        if rng.one_in(4):
            station = next(each for each in self._draft.stations if each["name"] == name)
            call["track"] = rng.pick(station["platforms"])["track"]
        if rng.one_in(3):
            call["depart_s"] = 10 * rng.roll(0, 80)
        return call | {"reverse": True} if rng.one_in(8) else call

    def _zones(self, drawn: list[Table]) -> list[Table]:
        """Each edge is signalled as one of the zones was, or else by radio."""
        choices = [{key: zone[key] for key in ("signalling", "block_m")} for zone in drawn]
        choices += [{}] * self._rng.one_in(2)
        picks = ((edge, self._rng.pick(choices)) for edge in self._draft.edges if choices)
        return [{"track": edge["id"], **keys} for edge, keys in picks if keys]

    def _crossings(self, drawn: list[Table]) -> list[Table]:
        starts = {journey.get("track") for journey in self._journeys}
        free = (edge for edge in self._draft.open_line if edge["id"] not in starts)
        return [
            crossing
            | {"track": edge["id"], "at_m": self._rng.pick((400, 100, edge["length_m"] - 100))}
            for crossing, edge in zip(drawn, free, strict=False)
        ]

    def _fault(self, fault: Table, moved: Table, sites: int) -> Table | None:
        kind, rng = fault["kind"], self._rng
        if kind == "base_station_down":
            return fault | {"station": rng.roll(1, sites)}
        if kind == "interference":
            return fault | {"track": rng.pick(self._draft.edges)["id"], "at_m": 0}
        if kind in ("circuit_failed", "loss_of_shunt"):
            zone = rng.pick(moved["zone"]) if moved["zone"] else None
            edge = next(
                (each for each in self._draft.edges if zone and each["id"] == zone["track"]), None
            )
            return edge and fault | {"track": edge["id"], "at_m": rng.roll(0, edge["length_m"] - 1)}
        return None if kind.startswith("crossing") and not moved["crossing"] else fault

    def _rail(self, rail: Table, document: Table, moved: Table) -> Table:
        """A poor one goes where the order has gone that declares it."""
        alike = []
        for was, now in zip(document["order"], moved["order"], strict=True):
            is_there = all(was.get(key) == rail.get(key) for key in ("from_m", "to_m"))
            if was["kind"] == "low_adhesion" and is_there:
                alike.append(now)
        if not alike:
            return rail
        lowest = min(alike, key=lambda order: order["decel_mps2"])
        return rail | {key: lowest[key] for key in ("track", "from_m", "to_m")}

    def _order(self, order: Table) -> Table:
        if "from_m" not in order:
            return order
        edge = self._rng.pick(self._draft.edges)
        from_m = self._rng.roll(0, edge["length_m"] - 1)
        to_m = min(from_m + order["to_m"] - order["from_m"], edge["length_m"])
        return order | {"track": edge["id"], "from_m": from_m, "to_m": to_m}


def _loads(document: Table, train: Table) -> bool:
    """Whether a train can enter as fast as it is to, and get on after turning where it is to."""
    with temporary_scenario(
        {"duration_s": 1, "network": document["network"], "train": [train]}
    ) as file:
        try:
            load_scenario(file)
        except InputError:
            return False
    return True
