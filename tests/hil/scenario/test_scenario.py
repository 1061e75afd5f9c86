import shutil

import pytest
from pytest import approx

from hil._scenario import load_scenario
from railway import InputError
from tests.runs import DATA, fault, line, run_file, scenario, toml, train

AREA = {"from_m": 100, "to_m": 200}
LIFT = {"kind": "lift", "id": "x"}
IMPORTED = {"import": str(DATA / "line.json")}


def test_the_defaults_are_the_documented_ones(write):
    loaded = load_scenario(write(toml(scenario()), "evening.toml"))
    first, radio = loaded.trains[0], loaded.radio
    stock = first.stock
    assert (loaded.name, loaded.seed, loaded.cycle_ms, loaded.margin_mm) == (
        "evening",
        1,
        100,
        20_000,
    )
    assert ([station.place[1] for station in radio.stations], radio.slots) == ([0, 2000, 4000], 12)
    assert (radio.period_ms, radio.timeout_ms) == (1000, 4000)
    assert (first.enter_ms, first.driver.value, first.table.dwell_s) == (0, "ato", 30)
    assert (stock.length_m, stock.max_kmh, stock.wheel_mm, stock.teeth) == (120, 100, 860, 90)
    rates = (stock.accel_mps2, stock.service_brake_mps2, stock.emergency_brake_mps2)
    assert rates == approx((1.0, 0.9, 1.1))


def test_keys_override_an_imported_train_and_paths_are_relative_to_the_scenario(write, tmp_path):
    shutil.copy(DATA / "train.yaml", tmp_path)
    trains = [train(max_kmh=70, accel_mps2=0.5, **{"import": "train.yaml"})]
    stock = load_scenario(write(toml(scenario(trains=trains)))).trains[0].stock
    assert (stock.length_m, stock.max_kmh, stock.accel_mps2) == approx((60, 70, 0.5))


def test_a_fault_strikes_a_train_a_series_or_everyone(write):
    trains = [train("A"), train("B", count=2, every_s=60)]
    faults = [fault("radio_loss", train=name) for name in ("B2", "B")] + [fault("radio_loss")]
    loaded = load_scenario(write(toml(scenario(trains=trains, faults=faults))))
    assert [entry.trains for entry in loaded.faults] == [{2}, {1, 2}, {0, 1, 2}]


def test_a_descending_line_is_run_and_reported_in_its_own_positions(write):
    document = scenario({"import": str(DATA / "path.yaml")}, [train(start_m=8000)])
    result = run_file(write(toml(document)))
    columns = result.of()
    assert (columns["front_m"][0], columns["rear_m"][0]) == (8000, 8120)
    assert columns["front_m"][-1] == approx(5000, abs=0.5)
    assert (columns["front_min_m"] <= columns["front_m"]).all()
    assert (columns["front_m"] <= columns["front_max_m"]).all()
    assert result.summary.trains["T"].arrivals[0].station == "End"


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (scenario(format=2), "format: is 2, and this railrig reads format 1"),
        (scenario(duraton_s=1), "duraton_s: unknown key; did you mean 'duration_s'?"),
        ({"line": line(), "train": [train()]}, "duration_s: is required"),
        (scenario(duration_s="long"), "duration_s: must be a number, not 'long'"),
        (scenario(duration_s=-1), "duration_s: must be greater than"),
        (scenario(seed=True), "seed: must be a whole number, not True"),
        (scenario(trains=[]), "train: is required"),
        (scenario(trains=train()), "train: must be a list"),
        (scenario(trains=[train(lenght_m=9)]), "train[1].lenght_m: unknown key; did you mean 'len"),
        (scenario(trains=[train(driver="auto")]), "train[1].driver: must be 'ato', 'reckless' or"),
        (scenario(trains=[train(), train()]), "train[2].id: 'T' is used twice"),
        (scenario(trains=[train("T1"), train(count=1, every_s=1)]), "'T1' is used twice"),
        (scenario(trains=[train(count=2)]), "train[1].every_s: is required with count"),
        (scenario(trains=[train("a\nb")]), "train[1].id: must not hold control characters"),
        (scenario(trains=[train(start_m=4001)]), "train[1].start_m: 4001 m is off the line"),
        (
            scenario(trains=[train(start_kmh=81)]),
            "start_kmh: is too fast for the train to keep to 80",
        ),
        (scenario(line(gradients=[(0, -90)])), "service_brake_mps2: 0.9 cannot hold the train"),
        (
            scenario(line(gradients=[(0, 50)]), [train(brake_delay_s=2.5)]),
            "train[1]: if traction fails on the 50 ‰ that it meets at",
        ),
        (scenario({"length_m": 1000}), "line.speed_limits: is required"),
        (scenario(line(limits=[(0, 0)])), "line.speed_limits[1].kmh: must be from 1 to 500 km/h"),
        (scenario(line(limits=[(5, 80)])), "speed_limits[1].from_m: the first speed limit must"),
        (scenario(line(limits=[(0, 80), (9, 40), (8, 80)])), "[3].from_m: 8 m is not beyond"),
        (scenario(line(gradients=[(5000, 1)])), "line.gradients[1].from_m: 5000 m is off the line"),
        (scenario(line(stations=[5000])), "line.stations[1].at_m: 5000 m is off the line"),
        (scenario(line(stations=[900, 900])), "line.stations[2].at_m: 'S900' is there already"),
        (scenario(line() | IMPORTED), "line.length_m: cannot stand beside line.import"),
        (scenario({"import": "gone.json"}), "line.import: "),
        (scenario(radio={"sites_m": [900, 100]}), "radio.sites_m[2]: 100 m is not beyond"),
        (scenario(radio={"tunnels": [AREA, AREA]}), "radio.tunnels[2]: overlaps tunnel 1"),
        (scenario(faults=[fault("base_station_down", station=4)]), "the line has 3"),
        (scenario(faults=[fault("interference", at_m=-5)]), "fault[1].at_m: -5 m is off the line"),
        (scenario(order=[{"kind": "stop"}]), "order[1].kind: unknown kind 'stop'"),
        (scenario(order=[{"kind": "speed_limit", **AREA}]), "order[1].kmh: is required"),
        (scenario(order=[{"kind": "lift", "id": "x"}]), "no earlier order has the id 'x'"),
        (scenario(order=[{"kind": "stop_area", "id": "x", **AREA}] * 2), "'x' is used twice"),
        (scenario(order=[{"kind": "stop_train", "train": "U"}]), "order[1].train: there is no"),
        (scenario(order=[{"kind": "stop_area", "id": "x", "at_s": 9, **AREA}, LIFT]), "is before"),
        (
            scenario(
                trains=[train(count=2, every_s=60)], order=[{"kind": "stop_train", "train": "T"}]
            ),
            "'T' is a series; name one train of it",
        ),
        (scenario(radio={"timeout_s": 1}), "radio.timeout_s: must be at least 1.2"),
        (scenario(control={"cycle_s": 0.5}), "control.cycle_s: must be less than or equal to 0.25"),
        (scenario(faults=[{"at_s": 1}]), "fault[1].kind: is required"),
        (scenario(faults=[fault("radio_los")]), "did you mean 'radio_loss'?"),
        (scenario(faults=[fault("wheel_slip")]), "fault[1].fraction: is required"),
        (scenario(faults=[fault("radio_loss", factor=1)]), "fault[1].factor: unknown key"),
        (scenario(faults=[fault("sensor_dead", sensor=3)]), "fault[1].sensor: must be less"),
        (scenario(faults=[fault("radio_loss", train="t")]), "no train 't'; did you mean 'T'?"),
    ],
)
def test_bad_input_is_refused_by_file_key_and_cause(write, document, message):
    file = write(toml(document))
    with pytest.raises(InputError) as refusal:
        load_scenario(file)
    assert str(refusal.value).startswith(f"{file}: ")
    assert message in str(refusal.value)


@pytest.mark.parametrize("value", ["nan", "inf", "-inf"])
def test_a_number_that_is_not_finite_is_refused(write, value):
    with pytest.raises(InputError, match=r"train\[1\].start_m: must be a finite number"):
        load_scenario(write(toml(scenario()).replace("200", value)))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[[0, 100000]]", "[[0, 900000]]", "acceleration comes to 9 m/s², and 5 is the most"),
        ("formation: [ideal]", f"formation: {['ideal'] * 51}", "length comes to 5100 m"),
        ("mass: 100\n", "mass: 100\n    air_resistance: 100\n", "running resistance at top speed"),
    ],
)
def test_an_imported_train_beyond_all_reason_is_refused(write, old, new, message):
    write((DATA / "train.yaml").read_text().replace(old, new), "train.yaml")
    imported = train(**{"import": "train.yaml", "import_id": "ideal"})
    with pytest.raises(InputError, match=rf"train\[1\].import: the train's {message}"):
        load_scenario(write(toml(scenario(trains=[imported]))))
