import pytest
from pytest import approx

from railway import InputError
from railway._files import import_line, import_stock
from tests.runs import DATA


def test_ttobench_units_are_read_from_the_file():
    line = import_line(DATA / "line.json")
    assert line.length_mm == 3_000_000
    assert list(line.limits_kmh) == [(0, 72), (1_000_000, 90)]
    assert list(line.gradients_permille) == [(0, 5), (2_000_000, -7.5)]
    assert [station.at_mm for station in line.stations] == [0, 1_500_000, 3_000_000]


def test_run_outs_are_level_at_the_neighbouring_limit_and_keep_the_positions():
    line = import_line(DATA / "line.json").with_run_outs()
    ends = (line.chainage.position_m(0), line.chainage.position_m(line.length_mm))
    assert ends == (-1000, 4000)
    assert list(line.limits_kmh) == [(0, 72), (2_000_000, 90)]
    assert line.gradients_permille.values == (0, 5, -7.5, 0)
    assert [line.chainage.position_m(at_mm) for _, at_mm, *_ in line.stations] == [0, 1500, 3000]


def test_a_descending_path_is_run_in_row_order_and_a_value_left_out_holds_on():
    line = import_line(DATA / "path.yaml")
    assert list(line.limits_kmh) == [(0, 80), (1_500_000, 50)]
    assert list(line.gradients_permille) == [(0, 0), (1_000_000, 12)]
    assert [line.chainage.position_m(at_mm) for _, at_mm, *_ in line.stations] == [8000, 5000]


def test_a_path_is_chosen_by_id():
    assert import_line(DATA / "path.yaml", "up").length_mm == 2_000_000
    with pytest.raises(InputError, match="none has the id 'dwn'; did you mean 'down'"):
        import_line(DATA / "path.yaml", "dwn")


def test_a_formation_adds_up_by_the_formats_formulas():
    stock = import_stock(DATA / "train.yaml")
    assert (stock.length_m, stock.max_kmh, stock.mass_kg) == (60, 90, 200_000)
    assert stock.rotating_factor == approx((80 * 1.1 + 40 * 1.05 + 20) / 140)
    assert stock.service_brake_mps2 == 0.375
    engine = 2 * 60 + 1 * 20 + 5 * 80 * 0.87**2
    coach = 50 * (2 + 0.5 * 0.72 + 3 * 0.87**2)
    wagon = 70 * (1.5 + 4 * 0.72**2)
    assert stock.resistance.at(72 / 3.6) == approx(9.80665 * (engine + coach + wagon))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("line.json", '"km", "values"', '"mi", "values"', "stops.unit: must be 'm' or 'km'"),
        ("line.json", "[1000.0, 25]", "[1000.0, NaN]", "values[2][2]: must be a finite number"),
        ("line.json", "[1000.0, 25]", "[0.0, 25]", "values[2]: 0 m is not beyond the row"),
        ("line.json", "[[0.0, 20],", "[[9.0, 20],", "first speed limit must start at 0 m"),
        ("line.json", "3.0]},", "3.0]}", "is not valid JSON: Expecting ',' delimiter: line 4"),
        ("line.json", '"metadata"', '"stops"', "the key 'stops' is given twice"),
        ("path.yaml", "7000", "9000", "sections[2].position: 9000 m is not beyond"),
        ("path.yaml", "resistance: 12", "resistence: 12", "did you mean 'resistance'"),
        ("path.yaml", "speed: 80, ", "", "sections[1].speed: is required in the first row"),
        ("path.yaml", "2024.07", "2031.01", "schema_version: must be '2022.05' or '2024.07'"),
        ("path.yaml", "running-path", "rolling-stock", "schema: must name"),
        ("path.yaml", "{position: 0,", "{position: [0,", "is not valid YAML"),
        ("path.yaml", "%YAML 1.2", "%YAML 1.7", "is not valid YAML"),
        ("train.yaml", "coach, wagon]", "coch]", "formation[2]: the file has no vehicle 'coch'"),
        ("train.yaml", "[engine, coach", "[coach", "none of its vehicles has a tractive_effort"),
        ("train.yaml", "[100, 100000]", "[0, 100000]", "speeds must rise"),
        ("train.yaml", "traction: 60", "traction: 90", "mass_traction: is more than"),
    ],
)
def test_a_faulty_file_is_refused_with_its_key_and_cause(write, name, old, new, message):
    text = (DATA / name).read_text(encoding="utf-8")
    assert old in text
    file = write(text.replace(old, new), name)
    with pytest.raises(InputError) as refusal:
        import_stock(file) if name == "train.yaml" else import_line(file)
    assert str(refusal.value).startswith(f"{file}: ")
    assert message in str(refusal.value)


def test_the_public_lines_load(shared):
    data = shared / "data"
    schema = data / "railtoolkit-schema"
    files = [
        *data.glob("ttobench/*.json"),
        *data.glob("trainruns/paths/*"),
        *schema.glob("running-path/valid/*"),
        schema / "running-path.example.yaml",
    ]
    lines = {file.stem: import_line(file) for file in files}
    assert len(lines) == 10
    yizhuang = lines["CN_Songjiazhuang_Yizhuang"]
    assert (yizhuang.length_mm, len(yizhuang.stations)) == (22_728_000, 14)
    assert lines["slope"].gradients_permille.at(8_600_000) == 20


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("running-path/invalid/incomplete_section", "needs a speed or a resistance"),
        ("running-path/invalid/missing_id", "id: is required"),
        ("running-path/invalid/missing_sections", "characteristic_sections: is required"),
        ("running-path/invalid/no_two_items_section", "needs at least 2"),
        ("running-path/invalid/not_null_speed", "speed: must be from 1"),
        ("running-path/invalid/not_unique_CS", "is not beyond"),
        ("running-path/invalid/not_unique_path", "is used twice"),
        ("rolling-stock/invalid/formation_empty", "formation: needs at least 1"),
        ("rolling-stock/invalid/formation_missing", "formation: is required"),
        ("rolling-stock/invalid/length", "length: is required"),
        ("rolling-stock/invalid/mass", "mass: is required"),
        ("rolling-stock/invalid/minimal", "vehicles: is required"),
        ("rolling-stock/invalid/train_id", "id: is required"),
        ("rolling-stock/invalid/train_name", "name: is required"),
        ("rolling-stock/invalid/vehicle_id", "id: is required"),
        ("rolling-stock/invalid/vehicle_name", "name: is required"),
        ("rolling-stock/invalid/vehicle_type", "vehicle_type: must be 'freight'"),
    ],
)
def test_each_invalid_public_file_is_refused_for_its_own_fault(shared, name, message):
    reader = import_line if name.startswith("running") else import_stock
    with pytest.raises(InputError, match=message):
        reader(shared / "data/railtoolkit-schema" / f"{name}.yaml")
