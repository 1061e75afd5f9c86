"""What the controller tells others, where the monitor does not look."""

from random import Random

import pytest

from hal._journal import Journal
from hal._ports import THE_TRACK, Reception
from hal.radio import PositionReport, Sighting
from hal.radio._packets import TELEGRAM
from hal.radio._tags import Tagger
from onboard._controller import Onboard
from onboard._native import ffi
from onboard._radio import Authority, Session
from tests.ground import M, cab
from tests.runs import fault, run, scenario

SLIDING = scenario(faults=[fault("wheel_slide", at_s=10, for_s=5, fraction=0.5)], duration_s=20)


def test_the_highest_speed_that_it_reports_is_no_less_than_the_true_one(monkeypatch):
    reports, encode = [], PositionReport.encode
    monkeypatch.setattr(PositionReport, "encode", lambda it: reports.append(it) or encode(it))
    columns = run(SLIDING).of()
    assert len(reports) > 15
    for report in reports:
        could_be = (report.front_min_mm <= M * columns["front_m"]) & (
            M * columns["front_m"] <= report.front_max_mm
        )
        assert report.speed_max_mm_s >= max(
            report.speed_mm_s, M * min(columns["speed_mps"][could_be])
        )


def test_its_memo_has_the_lower_bound_of_each_pair_first(monkeypatch):
    memos, indication = [], Onboard.indication
    monkeypatch.setattr(Onboard, "indication", lambda it: memos.append(it.memo()) or indication(it))
    run(SLIDING)
    for low, high in (memos[-1].front_mm, memos[-1].speed_mm_s, memos[-1].scale_ppm):
        assert low < high


@pytest.mark.parametrize("now_ms", [0, 60_000])
def test_a_sighting_that_comes_through_the_track_is_taken_to_be_older_than_its_arrival(now_ms):
    config, sent_after_ms = cab(), []
    session = Session(
        config, Authority(config), ffi.new("estimate *"), Random(0).randbytes, Journal()
    )
    session.on_sighting = lambda time_ms, _: sent_after_ms.append(time_ms)
    telegram = Tagger(TELEGRAM, config.train, config.key).seal(Sighting(0, 0, 0, M).encode())
    session.receive(now_ms, Reception(telegram, THE_TRACK, False, -60, -108))
    (time_ms,) = sent_after_ms
    assert time_ms < now_ms
