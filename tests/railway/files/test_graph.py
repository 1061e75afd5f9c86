"""`[network]`: what cannot be built or run is refused, with its key and its cause."""

import pytest

from hil._scenario import load_scenario
from railway import InputError
from tests.graphs import crossing_tracks, edge, loop, on, points, ring
from tests.runs import line, toml

TRAIN = {"calls": ["West", "East"]}


def changed(table, number, **keys):
    graph = loop()
    entry = graph[table][number] | keys
    graph[table][number] = {key: value for key, value in entry.items() if value is not None}
    return on(graph, TRAIN)


def added(table, entry):
    graph = loop()
    return on(graph | {table: [*graph.get(table, ()), entry]}, TRAIN)


REFUSED = [
    (changed("edges", 1, id="west"), "edges[2].id: 'west' is used twice"),
    (changed("edges", 1, length_m=0), "edges[2].length_m"),
    (changed("edges", 1, balises_m=[601]), "edges[2].balises_m"),
    (changed("edges", 1, gradients=[{"from_m": 700, "permille": 1}]), "700 m is off 'main'"),
    (changed("edges", 1, kmh=40, speed_limits=[{"from_m": 0, "kmh": 9}]), "cannot stand beside"),
    (changed("edges", 1, to="A"), "needs 3 of the edges' ends"),
    (changed("nodes", 0, toe="east"), "nodes[1].toe: must name each of"),
    (changed("nodes", 0, reverse="main"), "nodes[1].reverse: must name each of"),
    (changed("nodes", 0, normal=None), "nodes[1].normal: is required"),
    (changed("nodes", 0, kind="diamond"), 'does not apply to kind = "diamond"'),
    (changed("nodes", 0, length_m=40, fouling_m=30), "must be at least length_m"),
    (changed("nodes", 0, length_m=700, fouling_m=700), "length_m: reaches beyond 'main'"),
    (on(loop(), {"calls": ["West", {"station": "East", "pass_s": 9}]}), "the last must be a stop"),
    (changed("nodes", 0, id="Z"), "nodes[1].id"),
    (added("nodes", points("A", "west", "main", "loop")), "'A' is used twice"),
    (added("edges", edge("spur", "A", "Z", 100)), "needs 3 of the edges' ends"),
    (on(loop() | {"nodes": []}, TRAIN), "must say what kind 'A' is"),
    (changed("stations", 0, platforms=["lop"]), "stations[1].platforms[1].track"),
    (changed("stations", 0, name="West"), "'West' is used twice"),
    (added("gauntlets", {"one": {"track": "main"}, "other": {"track": "loop"}}), "as long as one"),
    (on(loop(), TRAIN, line=line()), "line"),
    (on(loop(), {"start_m": 300, "calls": ["East"]}), "track: is required with start_m"),
    (on(loop(), {"track": "west", "start_m": 1499}), "6 m clear of 'A'"),
    (on(loop(), {"entry": "A"}), "train[1].entry"),
    (on(loop(), {"entry": "W", "start_m": 300}), "cannot stand beside entry"),
    (on(loop(), {"entry": "W", "start_kmh": 120}), "train[1].start_kmh"),
    (on(loop(), {"calls": ["West", {"station": "East", "track": "main"}]}), "has no platform"),
    (on(crossing_tracks("diamond"), {"calls": ["West", "North"]}), "calls[2]: no route leads"),
    (on(ring(), {"calls": ["S0", "S1", "S2"], "laps": 400}), "more than 900 km"),
]


@pytest.mark.parametrize(("document", "words"), REFUSED, ids=[words for _, words in REFUSED])
def test_a_mistake_is_named(write, document, words):
    with pytest.raises(InputError) as refusal:
        load_scenario(write(toml(document)))
    assert words in str(refusal.value)


def test_a_train_faces_the_way_by_which_it_can_reach_its_first_call(write):
    graph = loop()
    graph["stations"][0]["platforms"].pop()
    document = on(graph, {"track": "loop", "start_m": 450, "calls": ["West"]})
    (train,) = load_scenario(write(toml(document))).trains
    assert (train.start.pieces[0].sign, len(train.trips)) == (1, 1)
