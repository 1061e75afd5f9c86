"""Building a line and a train in Python."""

import dataclasses
import subprocess
import sys

import pytest

from railway import InputError, Line, Train
from tests.tracks import LOOP_TABLES

M = 1000


def test_a_path_counts_its_distances_from_the_end_behind_it():
    line = Line(3000, {1000: 40, 0: 80}, gradients={500: 10}, balise_spacing_m=1200)
    up, down = line.path(), line.path("down")
    assert (up.from_mm, up.to_mm, down.from_mm, down.to_mm) == (0, 3000 * M, 0, 3000 * M)
    assert [up.limit_kmh(m * M) for m in (999.9, 1000)] == [80, 40]
    assert [down.limit_kmh(m * M) for m in (1999.9, 2000)] == [40, 80]
    assert (up.gradient_permille(600 * M), down.gradient_permille(600 * M)) == (10, -10)
    assert [at_mm for _, at_mm in up.balises] == [1200 * M, 2400 * M]
    assert [at_mm for _, at_mm in down.balises] == [600 * M, 1800 * M]


def test_a_path_has_its_stops_in_running_order():
    line = Line(3000, {0: 80}, stations={"B": 2000, "A": 500})
    assert line.path().stops == [("A", 500 * M), ("B", 2000 * M)]
    assert line.path("down").stops == [("B", 1000 * M), ("A", 2500 * M)]


def test_a_path_has_the_limits_of_the_tracks_that_it_takes():
    line = Line(9000, {0: 100}, **LOOP_TABLES)
    assert line.path().limit_kmh(4500 * M) == 100
    assert line.path(via=["loop"]).limit_kmh(4500 * M) == 40
    assert line.path("down", track="loop").from_mm == 4000 * M


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Line(5, {0: 80}), "line.length_m: must be greater than or equal to 10, not 5"),
        (lambda: Line(900, {10: 80}), "line.speed_limits[1].from_m: the first speed limit must"),
        (lambda: Line(900, 80), "line.speed_limits: must be a dictionary from from_m to kmh"),
        (lambda: Line(900, {0: "80"}), "line.speed_limits[1].kmh: must be a number, not '80'"),
        (lambda: Line(900, {0: 80}, stations={"A": 901}), "line.stations[1].at_m: 901 m is off"),
        (lambda: Line(900, {0: 80}, tracks=[{"name": "A"}]), "track[1].name: unknown key"),
        (lambda: Line(900, {0: 80}).path("left"), 'direction: must be "up" or "down"'),
        (lambda: Line(900, {0: 80}).path(via=["mian"]), "via: there is no track 'mian'; did you"),
        (lambda: Line(900, {0: 80}).path(via="main"), "via: must be a list of tracks"),
        (lambda: Line(900, {0: 80}).path().limit_kmh(-1), "at_mm: must be from 0 to 900000"),
        (lambda: Train(teeth=2), "train.teeth: must be greater than or equal to 16, not 2"),
        (lambda: dataclasses.replace(Train(), max_kmh=float("nan")), "train.max_kmh: must be"),
        (lambda: Train(teeth=None), "train.teeth: must be a number, not None"),
    ],
)
def test_bad_data_is_refused_by_its_key(build, message):
    with pytest.raises(InputError) as refusal:
        build()
    assert str(refusal.value).startswith(message)


def test_a_way_that_no_points_lead_to_is_refused():
    line = Line(900, {0: 80}, tracks=[{"id": "A"}, {"id": "B"}])
    with pytest.raises(InputError, match="no path leads up from 'A' that way"):
        line.path(via=["B"])


def test_the_two_programs_need_no_numpy():
    code = "import sys, onboard._main, wayside._main; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
