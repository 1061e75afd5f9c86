from dataclasses import replace

import pytest
from pytest import approx

from hil._studies import study_runtime
from hil._studies.runtime import StallError, least_time_s
from railway._files import import_stock
from railway._track import Profile, Steps
from tests.runs import DATA, run, scenario, train

#: As TrainRuns.jl publishes them.
PUBLISHED_S = {
    "local": {"const": 391.615, "slope": 395.515, "speed": 523.315},
    "longdistance": {"const": 330.746, "slope": 331.609, "speed": 501.021},
    "freight": {"const": 745.070, "slope": 840.817, "speed": 750.453},
}
PATHS = pytest.mark.parametrize("path", ["const", "slope", "speed"])

#: 1 m/s² up, 0.5 m/s² down, 100 m long, with no resistance.
IDEAL = import_stock(DATA / "train.yaml", "ideal")
LEVEL = Profile(2_000_000, Steps.of([(0, 72)]), Steps.of([(0, 0)]))


def test_a_frictionless_train_takes_the_closed_form_time():
    assert least_time_s(LEVEL, IDEAL) == approx(20 + 1400 / 20 + 40, abs=0.01)


def test_a_limit_holds_until_the_rear_clears_it():
    line = replace(LEVEL, limits_kmh=Steps.of([(0, 36), (500_000, 72)]))
    assert least_time_s(line, IDEAL) == approx(10 + 550 / 10 + 10 + 850 / 20 + 40, abs=0.01)


def test_a_train_that_cannot_climb_stalls():
    with pytest.raises(StallError):
        least_time_s(replace(LEVEL, gradients_permille=Steps.of([(0, 0), (9000, 120)])), IDEAL)


@PATHS
@pytest.mark.parametrize("name", PUBLISHED_S)
def test_the_published_running_times_are_met_within_1_percent(shared, name, path):
    data = shared / "data/trainruns"
    time_s = study_runtime(data / f"paths/{path}.yaml", data / f"trains/{name}.yaml")
    assert time_s == approx(PUBLISHED_S[name][path], rel=0.006)


def test_the_weakly_braked_freight_train_gets_over_the_slopes(shared):
    data = shared / "data/trainruns"
    freight = train(start_m=0, **{"import": str(data / "trains/freight.yaml")})
    result = run(scenario({"import": str(data / "paths/slope.yaml")}, [freight], duration_s=1500))
    assert (len(result.summary.trains["T"].arrivals), result.broken) == (1, set())


@PATHS
def test_the_local_train_driven_under_protection_is_within_10_percent(shared, path):
    data = shared / "data/trainruns"
    local = train(start_m=0, **{"import": str(data / "trains/local.yaml")})
    result = run(scenario({"import": str(data / f"paths/{path}.yaml")}, [local], duration_s=900))
    (arrival,) = result.summary.trains["T"].arrivals
    assert 1 < arrival.time_s / PUBLISHED_S["local"][path] < 1.1
    assert abs(arrival.error_m) < 0.5
    assert not result.broken
