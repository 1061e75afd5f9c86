"""VCD and MDF4, each read back by a library that has not written it."""

import math
import warnings

import numpy as np
import pytest
from vcdvcd import VCDVCD

import hil
from tests.runs import EXAMPLES, fault, line, railrig, scenario, toml, train

NAME = "仙台 $end <1>"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    trains = [train(), train(NAME, 1200, driver="parked")]
    document = scenario(line(), trains, [fault("onboard_hang", train="T", at_s=40, for_s=5)], 80)
    (folder / "s.toml").write_text(toml(document), encoding="utf-8")
    hil.run(folder / "s.toml", folder / "out", report=False)
    return folder / "out"


def test_a_vcd_holds_the_boards_signals(out, tmp_path):
    assert railrig("export", out, tmp_path / "run.vcd").exit_code == 0
    dump, columns = VCDVCD(str(tmp_path / "run.vcd")), hil.arrays(out)["T"]
    assert (len(dump.signals), dump.timescale["unit"], dump.endtime) == (16, "ms", 80_000)
    assert (40_400, "0") in dump["trains.T.emergency_released"].tv
    traction = [int(dump["trains.T.traction"][round(1000 * s)], 2) for s in columns["time_s"]]
    assert traction == (255 * columns["traction"]).round().tolist()
    edges = np.diff([int(dump["trains.T.count_1"][ms], 2) for ms in (0, 40_000)])[0] % 2**32
    run_m = columns["front_m"][400] - columns["front_m"][0]
    assert edges == pytest.approx(4 * 90 * run_m / (math.pi * 0.86), abs=2)


def test_a_vcd_shows_points_unlocked_while_they_move(tmp_path):
    with hil.Bench(EXAMPLES / "switching.toml", tmp_path / "out") as bench:
        bench.advance(150)
    hil.export(tmp_path / "out", tmp_path / "run.vcd")
    dump = VCDVCD(str(tmp_path / "run.vcd"))
    opened_ms, locked_ms = (dump[f"points.P.{lie}"].tv[1][0] for lie in ("normal", "reverse"))
    assert locked_ms - opened_ms == pytest.approx(5000, abs=200)


def test_an_mdf_holds_every_column(out, tmp_path):
    with warnings.catch_warnings(action="ignore"):
        from mdfreader import Mdf

        hil.export(out, tmp_path / "run.mf4")
        measurement = Mdf(str(tmp_path / "run.mf4"), convert_after_read=False)
    columns = hil.arrays(out)["T"]
    for name in ("front_m", "speed_kmh", "stop_limit_m"):
        np.testing.assert_array_equal(measurement.get_channel_data(f"T.{name}"), columns[name])
    words = measurement.get_channel_conversion("T.brake")["parameters"]["cc_ref"]
    codes = measurement.get_channel_data("T.brake", raw_data=True)
    assert [words[code] for code in codes] == list(columns["brake"])
    assert measurement.get_channel_unit("T.speed_kmh") == "km/h"
    times_s = measurement.get_channel_data(measurement.get_channel_master("T.front_m"))
    np.testing.assert_array_equal(times_s, columns["time_s"])
    assert set(measurement.get_channel_data(f"{NAME}.front_m")) == {1200}
