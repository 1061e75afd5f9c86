import bz2
import gzip
import itertools
import math
import sys

import osmium
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from railway import InputError
from railway._files.importers.osm import packing
from railway._track import NodeKind, OnTheGlobe
from tests.maps import loaded, moves, notes, osm, stop

SWITCH = {"railway": "switch"}
PLAIN = osm({1: (0, 0), 2: (400, 0, stop("A")), 3: (1000, 0)}, [[1, 2, 3]])


@pytest.fixture
def read(write, tmp_path):
    def read(content, name="map.osm", **keys):
        return loaded(tmp_path, network={"import": write(content, name).name, **keys})

    return read


def star(bearings, tags=()):
    """A way of 200 m from node 1 at each bearing. The first is w1."""
    tips = {
        n: (200 * math.sin(b), 200 * math.cos(b))
        for n, b in enumerate(map(math.radians, bearings), 2)
    }
    return osm({1: (0, 0, dict(tags))} | tips, [[1, tip] for tip in tips])


@pytest.mark.parametrize(
    ("bearings", "tags", "allowed"),
    [
        ((270, 90, 96), SWITCH, "12 13"),
        ((96, 270, 90), {}, "12 23"),
        ((2, 357, 180), {}, "13 23"),
        ((270, 90, 0), {}, "12"),
        ((90, 96), SWITCH, ""),
        ((270, 90, 276, 96), {"railway": "railway_crossing"}, "12 34"),
        ((270, 276, 90, 96), {}, "13 24"),
        ((270, 90, 0, 180), SWITCH, "12 34"),
        ((270, 90, 276, 96), SWITCH | {"railway:switch": "double_slip"}, "12 34 14 23"),
        ((270, 90, 276, 96), SWITCH, "12 34 14 23"),
        ((270, 90, 276, 95), SWITCH | {"railway:switch": "single_slip"}, "12 34 14"),
        ((270, 90, 275, 96), SWITCH | {"railway:switch": "single_slip"}, "12 34 23"),
        ((0, 180, 60, 240, 120, 300), {}, "12 34 56"),
    ],
)
def test_the_geometry_of_a_node_decides_its_moves(read, bearings, tags, allowed):
    expected = {f"w{one} w{other}" for one, other in allowed.split()}
    assert moves(read(star(bearings, tags)).layout.network) == expected


def test_a_three_way_switch_becomes_two_sets_of_points(read):
    network = read(star((270, 90, 84, 97), SWITCH)).layout.network
    assert moves(network) == {"n1 link w1", "w1 w4", "n1 link w2", "n1 link w3"}


def test_the_normal_branch_is_the_straight_one_unless_that_is_a_siding(read):
    nodes = {1: (0, 0), 2: (200, 0), 3: (400, 0), 4: (400, 20)}
    for tags, normal in (({}, "w2"), ({"service": "siding"}, "w3")):
        network = read(osm(nodes, [[1, 2], ([2, 3], tags), [2, 4]])).layout.network
        assert network.edges[network.points[0].branches[0].edge].track == normal


@given(st.data())
def test_any_tangle_of_ways_gives_a_network_of_their_length(tmp_path, data):
    grid = st.tuples(st.integers(0, 4), st.integers(0, 2))
    spots = data.draw(st.lists(grid, min_size=2, max_size=9, unique=True))
    kinds = st.sampled_from([{}, SWITCH, stop("A"), stop("B"), {"railway": "buffer_stop"}])
    nodes = {n: (300 * x, 120 * y, data.draw(kinds)) for n, (x, y) in enumerate(spots, 1)}
    refs = st.lists(st.integers(1, len(nodes) + 1), min_size=2, max_size=6)
    ways = [[1, 2], *data.draw(st.lists(refs, max_size=6))]
    (tmp_path / "map.osm").write_text(osm(nodes, ways))
    network = loaded(tmp_path, network={"import": "map.osm"}).layout.network
    pairs = {frozenset(pair) for way in ways for pair in itertools.pairwise(way)}
    segments = [pair for pair in pairs if len(pair) == 2 and pair <= nodes.keys()]
    drawn_m = sum(math.dist(*(nodes[n][:2] for n in pair)) for pair in segments)
    edges = [edge for edge in network.edges if not edge.is_outside and "link" not in edge.track]
    assert sum(edge.length_mm for edge in edges) / 1000 == approx(drawn_m, abs=0.3)


def test_a_geodesic_agrees_with_the_published_length_of_a_degree():
    """At 45° a degree of latitude is 111,132 m, and one of longitude 78,847 m."""
    assert OnTheGlobe(44.995, 0).distance_m(OnTheGlobe(45.005, 0)) == approx(1111.32, abs=0.01)
    assert OnTheGlobe(45, 179.995).distance_m(OnTheGlobe(45, -179.995)) == approx(788.47, abs=0.01)


@pytest.mark.parametrize(
    ("tags", "kmh", "permille"),
    [
        ({"maxspeed": "50 mph", "incline": "1.5%"}, 80.46, 15),
        ({"maxspeed": "120;90", "incline": "-12 ‰"}, 90, -12),
        ({"maxspeed": "120", "maxspeed:backward": "70", "incline": "up"}, 70, 0),
        ({"maxspeed": "signals", "incline": "1°"}, 100, 17.455),
        ({"service": "yard", "incline": "90%"}, 40, 0),
        ({"railway": "tram"}, 50, 0),
    ],
)
def test_a_way_has_its_limit_and_its_gradient_or_else_the_defaults(read, tags, kmh, permille):
    own = read(osm({1: (0, 0), 2: (500, 0)}, [([1, 2], tags)])).layout.network.alignments[0]
    assert (own.limits_kmh.values, own.gradients_permille.values) == ((kmh,), (permille,))


def test_ways_in_a_row_are_one_edge_whichever_way_each_is_drawn(read):
    nodes = {1: (0, 0), 2: (300, 0), 3: (1000, 0)}
    back = {"incline": "1%", "railway:preferred_direction": "forward"}
    scenario = read(osm(nodes, [([1, 2], {"maxspeed": "60"}), ([3, 2], back)]), kmh=45)
    network = scenario.layout.network
    assert network.alignments[0].limits_kmh.values == (60, 45)
    assert network.alignments[0].gradients_permille.values == (0, -10)
    assert network.edges[0].direction.name == "DOWN"
    assert "700 m of the track (70%) have no speed limit; the default is 45 km/h" in notes(scenario)
    assert "300 m of the track (30%) have no gradient" in notes(scenario)


def test_a_way_that_leaves_the_map_and_comes_back_is_not_joined_across_the_gap(read):
    nodes = {1: (0, 0, {"railway": "buffer_stop"}), 2: (500, 0), 4: (900, 0), 5: (1200, 0)}
    scenario = read(osm(nodes, [([1, 2, 3, 4, 5], {"service": "siding"}), [8, 9]]))
    network = scenario.layout.network
    assert [round(e.length_mm, -3) for e in network.edges if not e.is_outside] == [500_000, 300_000]
    assert {node.id for node in network.nodes if node.kind is NodeKind.OPEN_END} == {"n2", "n4"}
    assert "the parts of 2 ways that lie off the map" in notes(scenario)


def test_stations_come_from_stop_nodes_and_stop_positions(read):
    position = {"public_transport": "stop_position"}
    nodes = {
        1: (0, 0, stop("Mill")),
        2: (1000, 0, position | {"name": "Park"}),
        3: (1100, 0, position),
        4: (2000, 0, position | {"name": "Road", "bus": "yes"}),
        5: (4000, 0, stop("Mill")),
        6: (6000, 0, {"railway": "stop"}),
        7: (3000, 50, {"railway": "station", "name": "Aside"}),
    }
    scenario = read(osm(nodes, [[1, 2, 3, 4, 5, 6]]))
    found = {
        s.name: (round(s.at_mm, -3), round(s.platform_mm, -3)) for s in scenario.layout.stations
    }
    assert found == {"Mill": (0, 0), "Mill (2)": (4_000_000, 0), "Park": (1_100_000, 100_000)}
    assert "stop nodes with no name: 6" in notes(scenario)
    assert "no stop node on the track: 'Aside'" in notes(scenario)


def test_a_scenario_chooses_the_railways_and_adds_stations(read):
    text = osm(
        {1: (0, 0), 2: (500, 0), 3: (0, 9), 4: (500, 9)}, [[1, 2], ([3, 4], {"railway": "tram"})]
    )
    own = [{"name": "Mine", "platforms": [{"track": "w2", "at_m": 300}]}]
    layout = read(text, railways=["tram"], stations=own).layout
    assert (layout.network.edges[0].track, layout.stations[0][:2]) == ("w2", ("Mine", 300_000))


def as_pbf(text, folder):
    with osmium.SimpleWriter(folder / "made.osm.pbf") as writer:
        for each in osmium.FileProcessor(osmium.io.FileBuffer(text.encode(), "osm")):
            writer.add(each)
    return (folder / "made.osm.pbf").read_bytes()


def test_every_form_of_a_map_reads_alike_whatever_the_file_is_called(read, tmp_path):
    head, *nodes, way, foot = PLAIN.splitlines()
    with_places = way
    for number, node in enumerate(nodes, start=1):
        with_places = with_places.replace(
            f'ref="{number}"', f'ref="{number}" {" ".join(node.split(">")[0].split()[2:])}'
        )
    forms = [
        gzip.compress(PLAIN.encode()),
        bz2.compress(PLAIN.encode()),
        as_pbf(PLAIN, tmp_path),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-8-sig"),
        "\r\n".join([head, way, *reversed(nodes), foot]),
        "\n".join([head, nodes[1], with_places, foot]),
        PLAIN.replace('node id="', 'node id="-').replace('ref="', 'ref="-'),
    ]
    expected = read(PLAIN).layout
    for form in forms:
        layout = read(form, "export").layout
        assert (layout.network.edges[0], layout.stations) == (
            expected.network.edges[0],
            expected.stations,
        )


def test_a_map_that_unpacks_to_too_much_is_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "MAX_XML_MB", 1)
    monkeypatch.setattr(packing, "MAX_PBF_MB", 0)
    for form in (gzip.compress(b" " * 2_000_000), "<" + " " * 2_000_000, as_pbf(PLAIN, tmp_path)):
        with pytest.raises(InputError, match="MB unpacked"):
            read(form)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN[:-30], "is no valid OpenStreetMap file"),
        (gzip.compress(PLAIN.encode())[:-20], "is damaged or cut short"),
        (PLAIN.replace('v="rail"', 'v="razed"'), "has no track; its railway tags are 'razed'"),
        ("<html/>", "is no valid OpenStreetMap file"),
        ("", "is neither OpenStreetMap"),
    ],
    ids=range(5),
)
def test_what_is_no_map_is_refused(read, content, message):
    with pytest.raises(InputError, match=f"network.import: .*map.osm: {message}"):
        read(content)


def test_without_osmium_the_message_names_the_extra(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "osmium", None)
    with pytest.raises(InputError, match=r"pip install '\.\[osm\]'"):
        read(PLAIN)


@pytest.mark.parametrize(("bearing", "fouling_m"), [(95, 50), (120, 16)])
def test_branches_that_part_sharply_foul_for_less(read, bearing, fouling_m):
    assert read(star((270, 90, bearing))).layout.network.points[0].fouling_mm == 1000 * fouling_m
