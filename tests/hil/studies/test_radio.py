import json
import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from firmware_sim._radio import compare_receivers
from firmware_sim._radio.channel import Interferer, milliwatts
from firmware_sim._radio.delivery import single_burst_delivery
from railway._design import Propagation, Tunnel, fewest_stations
from tests.runs import line, railrig, run, scenario, toml

TUNNELS = st.lists(st.integers(0, 40).map(lambda n: 100 * n), unique=True, max_size=6).map(
    lambda ends: [
        Tunnel(*pair) for pair in zip(sorted(ends)[::2], sorted(ends)[1::2], strict=False)
    ]
)


def test_loss_is_that_of_free_space_near_by_and_grows_with_the_fourth_power_far_off():
    model = Propagation()
    assert model.loss_db(0, 100) == approx(
        20 * math.log10(100) + 20 * math.log10(2.4e9) - 147.55, abs=0.02
    )
    assert model.loss_db(0, 4000) - model.loss_db(0, 2000) == approx(40 * math.log10(2))


def test_a_tunnel_loses_evenly_with_length_and_at_each_portal():
    model = Propagation([Tunnel(1000, 5000)])
    assert model.loss_db(2000, 4000) - model.loss_db(2000, 3000) == approx(20)
    assert model.loss_db(999.99, 2000) - model.loss_db(1000, 2000) == approx(6, abs=0.01)


@given(TUNNELS, st.integers(98, 118))
def test_siting_covers_the_line_with_no_more_stations_than_a_search_of_all_plans(
    tunnels, budget_db
):
    model, places = Propagation(tunnels), range(0, 4001, 50)
    stations = fewest_stations(model, 4000, budget_db, overlap_m=40)
    for at_m in places:
        assert min(model.loss_db(station.site_m, at_m) for station in stations) <= budget_db + 0.01
    spans = [[m for m in places if model.loss_db(site, m) <= budget_db] for site in places]
    reached, count = {0}, 0
    while 4000 not in reached:
        joined = [span for span in spans if span[0] == 0 or span[0] + 50 in reached]
        reached, count = {m for span in joined for m in span}, count + 1
    assert len(stations) <= count


def test_the_single_burst_has_the_textbook_outage():
    assert single_burst_delivery(-88, []) == approx(math.exp(-0.1))
    overwhelming = Interferer(milliwatts(0), channels=8, duty=0.5)
    assert single_burst_delivery(-40, [overwhelming]) == approx(0.75, abs=1e-4)


def test_the_channel_agrees_with_the_closed_form_and_each_receiver_beats_the_last():
    trials = 20_000
    results = compare_receivers(-82, bursts=4, trials=trials, seed=1)
    for shares in results.values():
        expected = shares.single_closed_form
        assert shares.single == approx(
            expected, abs=4 * math.sqrt(expected * (1 - expected) / trials)
        )
    assert results["light"].single < 0.95 < 0.999 < results["light"].selection
    heavy = results["heavy"]
    assert heavy.single + 0.1 < heavy.selection < heavy.combining - 0.1


def test_the_sites_of_a_study_run_as_a_scenario(write):
    radio = {"tunnels": [{"from_m": 3000, "to_m": 7000}], "power_dbm": 30}
    document = scenario(
        line(12_000, stations=[11_500]), duration_s=900, radio=radio | {"spacing_m": 9000}
    )
    file = write(toml(document))
    assert "radio.power_dbm: leaves no coverage from" in railrig("check", file).stderr
    study = railrig("study", "radio", file, "--power-dbm", 30, "--trials", 10, "--json")
    stations = json.loads(study.stdout)["base_stations"]
    assert all(one["to_m"] - other["from_m"] >= 99.8 for one, other in pairwise(stations))
    result = run(document | {"radio": radio | {"sites_m": [each["site_m"] for each in stations]}})
    journey = result.summary.trains["T"]
    assert (journey.handovers, journey.reports_lost) == (len(stations) - 1, 0)


@pytest.mark.parametrize("power", ["-50", "nan"])
def test_a_power_that_covers_nothing_is_refused(power):
    result = railrig("study", "radio", "--power-dbm", power)
    assert (result.exit_code, "--power-dbm" in result.stderr) == (2, True)
