"""Munich's S-Bahn trunk line, with its own layout and timetable."""

import ast
import json
from collections import defaultdict
from xml.etree import ElementTree

from tests.runs import run

GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"


def name(piece):
    return " - ".join(sorted(piece))


def read_edges(folder):
    """A piece of track that is there in both directions is one edge. Any other is run one way."""
    root, edges = ElementTree.parse(folder / "network/tracks.graphml").getroot(), {}
    keys = {key.get("id"): key.get("attr.name") for key in root.iter(f"{GRAPHML}key")}
    for edge in root.iter(f"{GRAPHML}edge"):
        ends, data = (
            (edge.get("source"), edge.get("target")),
            {keys[d.get("key")]: d.text for d in edge},
        )
        sizes = {"length_m": float(data["length"]), "kmh": round(3.6 * float(data["max_speed"]))}
        way = {} if name(ends) in edges else {"direction": "up"}
        edges[name(ends)] = {"id": name(ends), "from": ends[0], "to": ends[1], **sizes, **way}
    return list(edges.values())


def read_nodes(folder, edges):
    """The kind of a node follows from the moves that the successor table allows over it."""
    meeting, moves = defaultdict(list), defaultdict(set)
    for edge in edges:
        meeting[edge["from"]].append(edge["id"])
        meeting[edge["to"]].append(edge["id"])
    for before, successors in json.loads(
        (folder / "network/successors_cpp.json").read_text()
    ).items():
        for after in successors:
            moves[after[0]].add((name(ast.literal_eval(before)), name(after)))
    for node, names in meeting.items():
        pairs = sorted({tuple(sorted(move)) for move in moves[node]})
        if len(names) == 1:
            yield {"id": node, "kind": "open"}
        elif len(names) == 3:
            # Where only one move is allowed, a crossover trails in beside it.
            (toe,) = set(pairs[0]) & set(pairs[1]) if pairs[1:] else {a for _, a in moves[node]}
            normal, reverse = (each for each in names if each != toe)
            yield {"id": node, "kind": "points", "toe": toe, "normal": normal, "reverse": reverse}
        elif len(names) == 4:
            west = [each for each in names if "Switch1" in each or "Switch4" in each]
            east = [next(e for pair in pairs if w in pair for e in pair if e != w) for w in west]
            yield {"id": node, "kind": "diamond", "a": west, "b": east}


def munich(folder):
    edges = read_edges(folder)
    stations, stock, schedules = (
        json.loads((folder / f"timetable/{part}.json").read_text())
        for part in ("stations", "trains", "schedules")
    )
    trains = [
        {
            "id": train,
            "entry": plan["entry"],
            "exit": plan["exit"],
            "enter_s": plan["t_0"],
            "length_m": stock[train]["length"],
            "max_kmh": round(3.6 * stock[train]["max_speed"]),
            "accel_mps2": stock[train]["acceleration"],
            "service_brake_mps2": stock[train]["deceleration"],
            "calls": [
                {"station": s["station"], "depart_s": s["end"], "dwell_s": s["end"] - s["begin"]}
                for s in plan["stops"]
            ],
        }
        for train, plan in schedules.items()
    ]
    network = {
        "edges": edges,
        "nodes": list(read_nodes(folder, edges)),
        "stations": [{"name": n, "platforms": [*map(name, each)]} for n, each in stations.items()],
    }
    return {"duration_s": 2000, "must_arrive": True, "network": network, "train": trains}, schedules


def test_sixteen_trains_keep_their_timetable_under_moving_block(shared):
    document, schedules = munich(shared / "data/stammstrecke")
    assert sum(edge["length_m"] for edge in document["network"]["edges"]) == 23_690
    summary = run(document).summary
    assert summary.violations == []
    late_s = [
        arrival.time_s - stop["begin"]
        for train, plan in schedules.items()
        for arrival, stop in zip(summary.trains[train].arrivals, plan["stops"], strict=True)
    ]
    assert (len(summary.trains), len(late_s)) == (16, 135)
    assert max(late_s) <= 30
