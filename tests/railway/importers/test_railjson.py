import json

import pytest
from pytest import approx

from railway import InputError
from railway._files import import_stock
from railway._track import NodeKind
from tests.maps import loaded, moves, notes
from tests.runs import EXAMPLES

FORK = (EXAMPLES / "imports/fork.json").read_text()
RAILCAR = (EXAMPLES / "imports/railcar.json").read_text()


@pytest.fixture
def read(write, tmp_path):
    def read(infra, **document):
        text = infra if isinstance(infra, str) else json.dumps({"version": "3.4.12"} | infra)
        return loaded(tmp_path, network={"import": write(text, "infra.json").name}, **document)

    return read


def sections(*names, length=500):
    return [{"id": name, "length": length} for name in names]


def at_one_switch(kind, ports):
    ends = {name: {"track": name, "endpoint": "END" if "A" in name else "BEGIN"} for name in ports}
    return {
        "track_sections": sections(*ports),
        "switches": [{"id": "S", "switch_type": kind, "ports": ends}],
    }


@pytest.mark.parametrize(
    ("kind", "allowed"),
    [
        ("link", {"A B"}),
        ("point_switch", {"A B1", "A B2"}),
        ("crossing", {"A1 B1", "A2 B2"}),
        ("single_slip_switch", {"A1 B1", "A2 B2", "A1 B2"}),
        ("double_slip_switch", {"A1 B1", "A2 B2", "A1 B2", "A2 B1"}),
    ],
)
def test_each_kind_of_switch_allows_its_moves(read, kind, allowed):
    assert (
        moves(read(at_one_switch(kind, sorted({*" ".join(allowed).split()}))).layout.network)
        == allowed
    )


def test_a_kind_that_the_file_defines_is_built_from_points_or_refused(read):
    def defined(*pairs):
        groups = {a + b: [{"src": a, "dst": b}] for a, b in pairs}
        infra = at_one_switch("own", ["A", "B1", "B2", "B3"])
        return read(infra | {"extended_switch_types": [{"id": "own", "groups": groups}]})

    assert len(defined(("A", "B1"), ("A", "B2"), ("B3", "A")).layout.network.points) == 2
    with pytest.raises(InputError, match="'own' has moves that no points"):
        defined(("A", "B1"), ("B1", "B2"), ("B2", "B3"))


def test_the_lowest_limit_holds_and_slopes_keep_their_places(read):
    def limit(mps, begin, end):
        return {"speed_limit": mps, "track_ranges": [{"track": "T", "begin": begin, "end": end}]}

    track = {"id": "T", "length": 900, "slopes": [{"begin": 100, "end": 300, "gradient": -6}]}
    limits = [limit(20, 200, 600), limit(30, 0, 800), limit(None, 0, 900), limit(10, 400, 500)]
    scenario = read({"track_sections": [track], "speed_sections": limits})
    own = scenario.layout.network.alignments[0]
    assert [(mm // 1000, kmh) for mm, kmh in own.limits_kmh] == [
        *((0, 108), (200, 72), (400, 36), (500, 72), (600, 108), (800, 500))
    ]
    assert list(own.gradients_permille) == [(0, 0), (100_000, -6), (300_000, 0)]
    assert "100 m have no limit" in notes(scenario)


def test_signals_end_blocks_only_where_there_are_fixed_blocks(read):
    assert read(FORK).layout.zones == ()
    zones = read(FORK, control={"signalling": "fixed"}).layout.zones
    signals = {zone.track: zone.signals_mm for zone in zones}
    assert signals == {
        "trunk": (400_000, 1_600_000, 2_800_000),
        "coast": (1_000_000,),
        "quarry": (),
    }


def test_no_train_runs_through_buffers_along_a_section_and_a_free_end_is_open(read):
    buffers = [{"track": "T", "position": 400}]
    point = {"id": "P", "parts": [{"track": "T", "position": 450}]}
    layout = read(
        {"track_sections": sections("T"), "buffer_stops": buffers, "operational_points": [point]}
    ).layout
    assert moves(layout.network) == set()
    assert layout.stations[0].stretch == ("T/2", 50_000, 50_000)
    assert [n.id for n in layout.network.nodes if n.kind is NodeKind.OPEN_END] == ["T BEGIN"]


def test_a_balloon_loop_and_a_very_long_section_are_cut_into_edges(read):
    ports = {"A": ("long", "END"), "B1": ("loop", "BEGIN"), "B2": ("loop", "END")}
    switch = {"id": "S", "switch_type": "point_switch"}
    switch["ports"] = {name: {"track": t, "endpoint": end} for name, (t, end) in ports.items()}
    infra = {
        "track_sections": sections("long", length=300_000) + sections("loop"),
        "switches": [switch],
    }
    expected = {"long long/2", "long/2 loop", "long/2 loop/2", "loop loop/2"}
    assert moves(read(infra).layout.network) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"3.4.12"', '"2.3.1"', "version: must be 3.x"),
        ("point_switch", "points", r"switches\[1\].switch_type: there is no switch type 'points'"),
        ('"B2"', '"B3"', r"switches\[1\].ports: must be A, B1, B2"),
        ('"quarry", "endpoint"', '"coast", "endpoint"', "BEGIN of 'coast' is at another port"),
        ('"position": 1800', '"position": 2800', "2800 m is off 'coast', which is 2000 m long"),
        ('"id": "quarry", "length"', '"id": "coast", "length"', "'coast' is used twice"),
        ('"track_sections"', '"tracks"', "is no RailJSON network"),
    ],
)
def test_a_fault_in_a_network_is_named(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(FORK.replace(old, new))


@pytest.mark.parametrize(
    "brake", ['"const_gamma": 0.8', '"gamma": {"type": "CONST", "value": 0.8}']
)
def test_an_osrd_train_has_its_figures(write, brake):
    stock = import_stock(write(RAILCAR.replace('"const_gamma": 0.8', brake), "stock.json"))
    assert (stock.length_m, stock.max_kmh, stock.weaker_brake_mps2) == (50, 108, 0.8)
    assert (stock.traction_n(12), stock.resistance.at(10)) == (75_000, 2100)
    assert stock.accel_mps2 == approx(1 / 1.08)


def vehicles(*kinds, formation=None):
    listed = [{"name": k, "id": k, "vehicle_type": k, "length": 20, "mass": 80} for k in kinds]
    for each in (each for each in listed if "unit" in each["id"]):
        each["tractive_effort"] = [[0, 80_000], [100, 20_000]]
    trains = [{"name": "T", "id": "T", "formation": formation}] if formation else []
    schema = {
        "schema": "https://railtoolkit.org/schema/rolling-stock.json",
        "schema_version": "2022.05",
    }
    return json.dumps(schema | {"vehicles": listed, "trains": trains})


@pytest.mark.parametrize(
    ("kinds", "is_formed", "brake_mps2"),
    [
        (["traction unit"], False, 0.225),
        (["freight", "multiple unit"], False, 0.375),
        (["traction unit"], True, 0.225),
        (["traction unit", "freight"], True, 0.225),
        (["traction unit", "passenger", "freight"], True, 0.375),
    ],
)
def test_a_railtoolkit_train_brakes_as_a_freight_train_unless_it_has_seats(
    write, kinds, is_formed, brake_mps2
):
    stock = import_stock(write(vehicles(*kinds, formation=is_formed and kinds), "train.yaml"))
    assert (stock.service_brake_mps2, stock.length_m) == (
        brake_mps2,
        20 * (len(kinds) if is_formed else 1),
    )


def test_a_lone_vehicle_that_cannot_pull_is_refused(write):
    with pytest.raises(
        InputError, match="'freight' has no tractive_effort, so it cannot move alone"
    ):
        import_stock(write(vehicles("freight"), "wagon.yaml"))
