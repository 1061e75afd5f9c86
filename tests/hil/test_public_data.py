"""The importers on public files, against the facts that their sources give."""

import csv
import io
import zipfile

import pytest
import tomli_w
from pytest import approx

import hil
from hil._studies import study_journey
from railway import InputError
from railway._files import import_stock
from railway._timetable import find_route, placed
from tests.maps import loaded, notes
from tests.runs import line

HALLE = "Halle (Saale) Hauptbahnhof"


@pytest.fixture
def data(shared):
    return lambda name: {"import": str(shared / "data" / name)}


def run(folder, **document):
    (folder / "run.toml").write_text(tomli_w.dumps(document), encoding="utf-8")
    summary = hil.run(folder / "run.toml")
    assert summary.violations == []
    return summary


def hops_m(train):
    route = find_route(train.start, train.trips[0], 0)
    marks_mm = [stop.at_mm for stop in placed(train.trips[0], route).stops]
    return [(at_mm - marks_mm[0]) / 1000 for at_mm in marks_mm[1:]]


@pytest.mark.parametrize(
    ("name", "track_m", "points", "stations"),
    [
        ("railjson/tiny_infra.json", 10_600, 1, 2),
        ("railjson/small_infra.json", 120_253, 14 + 2, 8),
        ("railjson/circle_infra.json", 800, 2, 0),
        ("osm/sao-paulo.osm.gz", 141_054 + 1, 124 + 2, 32 + 1),
        ("osm/cologne-centre.osm.pbf", 253_717, 565 + 2 * (39 + 12), 62),
        ("osm/erfurt-halle.osm.pbf", 696_977 - 19 - 17 + 1, 763 + 2 * 29, 27),
    ],
)
def test_a_network_has_its_track(data, tmp_path, name, track_m, points, stations):
    layout = loaded(tmp_path, network=data(name)).layout
    edges = (edge for edge in layout.network.edges if not edge.is_outside)
    assert sum(edge.length_mm for edge in edges) / 1000 == approx(track_m, abs=2)
    assert (len(layout.network.points), len(layout.stations_by_name)) == (points, stations)


def test_the_shortest_ways_through_small_infra_are_osrds(data, tmp_path):
    lengths_m = {"Mid_West": 11_850, "Mid_East": 26_300, "North": 42_300, "South_East": 45_700}
    lengths_m |= {"North_East": 45_800, "South": 49_103}
    trains = [{"id": name, "calls": ["West_station", f"{name}_station"]} for name in lengths_m]
    scenario = loaded(tmp_path, network=data("railjson/small_infra.json"), train=trains)
    assert {train.id: hops_m(train)[0] for train in scenario.trains} == approx(lengths_m, abs=50)


@pytest.mark.parametrize(
    ("infra", "stock", "expected_s"),
    [("_e2e", "improbable", 1732), ("_e2e", "fast", 1441.8), ("", "fast", 1129.8)],
)
def test_the_least_running_time_is_osrds(shared, infra, stock, expected_s):
    files = (
        shared / f"data/railjson/{n}.json"
        for n in (f"small_infra{infra}", f"{stock}_rolling_stock")
    )
    calls = ["West_station", "Mid_East_station", "South_East_station"]
    assert study_journey(*files, calls, 124)[-1] == approx(expected_s, abs=2)


@pytest.mark.parametrize("signalling", ["moving", "fixed"])
def test_osrds_train_runs_on_small_infra(data, tmp_path, signalling):
    train = data("railjson/fast_rolling_stock.json") | {"id": "T"}
    train["calls"] = ["West_station", "Mid_East_station", "South_station"]
    keys = {"duration_s": 1800, "must_arrive": True, "control": {"signalling": signalling}}
    summary = run(tmp_path, network=data("railjson/small_infra.json"), train=[train], **keys)
    assert summary.trains["T"].distance_m == approx(49_103, abs=1)


def test_a_train_runs_round_circle_infra_and_starts_at_tiny_infras_short_platform(data, tmp_path):
    train = {"id": "T", "track": "track_a", "start_m": 150}
    summary = run(
        tmp_path, duration_s=200, network=data("railjson/circle_infra.json"), train=[train]
    )
    assert summary.trains["T"].distance_m > 400
    train = {"id": "T", "calls": ["op.station_foo", "op.station_bar"]}
    keys = {"duration_s": 900, "must_arrive": True, "train": [train]}
    summary = run(tmp_path, network=data("railjson/tiny_infra.json"), **keys)
    assert summary.trains["T"].distance_m == approx(10_200 - 26, abs=1)


def test_a_train_runs_through_colognes_main_station(data, tmp_path):
    train = {"id": "T", "calls": ["Köln Hansaring", "Köln Hauptbahnhof", "Köln Messe/Deutz"]}
    keys = {"duration_s": 600, "must_arrive": True, "train": [train]}
    summary = run(tmp_path, network=data("osm/cologne-centre.osm.pbf"), **keys)
    assert summary.trains["T"].distance_m == approx(1957, rel=0.05)


def test_a_train_runs_from_erfurt_to_halle(data, tmp_path):
    train = {"id": "T", "max_kmh": 250, "length_m": 200, "calls": ["Erfurt Hbf", HALLE]}
    keys = {"duration_s": 2400, "must_arrive": True, "train": [train]}
    summary = run(tmp_path, network=data("osm/erfurt-halle.osm.pbf"), **keys)
    assert summary.trains["T"].distance_m == approx(92_024, rel=0.005)


def sao_paulo(data, *routes):
    timetable = data("gtfs/sao-paulo.zip") | {"date": "2019-05-13", "routes": [*routes]}
    return {"network": data("osm/sao-paulo.osm.pbf"), "timetable": timetable}


def test_sao_paulos_stops_are_matched_along_their_own_lines(data, tmp_path):
    scenario = loaded(tmp_path, start_time="04:00", **sao_paulo(data, "L1", "METRÔ L4", "CPTM L10"))
    trains = {train.id: train for train in scenario.trains}
    along_m = [1222, 2365, 3606, 4770, 6173, 7220, 8032, 8883]
    first_m, *later_m = hops_m(trains["METRÔ L4-0 04:00:00"])
    assert [at_m - first_m + along_m[0] for at_m in later_m] == approx(along_m[1:], abs=1)
    assert "a train starts beyond its mark at 'Luz'" in notes(scenario)
    assert trains["METRÔ L4-0 04:00:00"].arrivals_due_ms == tuple(range(0, 1_120_001, 140_000))
    assert hops_m(trains["METRÔ L1-1 04:00:00"])[-1] == approx(5827, abs=1)
    assert hops_m(trains["CPTM L10-0 04:00:00"]) == approx([1623, 4618], abs=1)
    assert "Ana Rosa" not in {call.station for train in scenario.trains for call in train.calls}
    assert "'Moóca' is 'Juventus - Mooca'" in notes(scenario)


@pytest.mark.parametrize("duration_s", [480, pytest.param(3600, marks=pytest.mark.long)])
def test_sao_paulos_line_4_runs_to_time(data, tmp_path, duration_s):
    summary = run(
        tmp_path, start_time="07:00", duration_s=duration_s, **sao_paulo(data, "METRÔ L4")
    )
    delays_s = [each.delay_s for train in summary.trains.values() for each in train.arrivals]
    assert len(delays_s) > duration_s / 12
    assert max(delays_s) < 30


@pytest.mark.parametrize(
    ("date", "trips"), [("2018-06-06", 1113), ("2018-06-09", 800), ("2018-07-04", 612)]
)
def test_barts_calendar_gives_each_day_its_trips(data, tmp_path, date, trips):
    """Any two stations of a line lie on one another's way, if a train may turn back."""
    timetable = data("gtfs/bart.zip") | {"date": date}
    with zipfile.ZipFile(timetable["import"]) as archive:
        rows = csv.DictReader(io.TextIOWrapper(archive.open("stops.txt"), "utf-8-sig"))
        names = sorted({row["stop_name"] for row in rows})
    stations = [{"name": name, "at_m": 500 + 500 * n} for n, name in enumerate(names)]
    keys = {"start_time": "03:00", "duration_s": 24 * 3600, "timetable": timetable}
    assert len(loaded(tmp_path, line=line(30_000) | {"stations": stations}, **keys).trains) == trips


def test_a_lone_vehicle_is_a_train_if_it_can_pull(shared):
    desiro = import_stock(shared / "data/vehicles/siemens_desiro_classic.yaml")
    assert (desiro.length_m, desiro.mass_kg, desiro.service_brake_mps2) == (41.7, 88_000, 0.4253)
    assert import_stock(shared / "data/vehicles/Bombardier_Traxx_2_P160.yaml").traction_n(0) == 3e5
    with pytest.raises(InputError, match="'DABpza68' has no tractive_effort"):
        import_stock(shared / "data/vehicles/DABpza.yaml")
