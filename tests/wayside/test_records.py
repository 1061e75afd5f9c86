import json
import shutil
from contextlib import closing

import pytest

from hal._store import SqliteStore
from railway._track import Lie, Stretch
from tests.graphs import loop
from tests.ground import Ground, M, entry
from tests.runs import DATA
from tests.tracks import LOOP, graph, plain_layout
from wayside._orders import TOO_SOON, ConfirmLine, Lift, Remove, SpeedLimit, StopArea, StopTrain

ORDERS = (
    SpeedLimit("works", Stretch(None, 300 * M, 400 * M), 5000),
    StopArea("fire", Stretch(None, 7000 * M, 7100 * M)),
    StopTrain("alarm", 2),
)


def busy(store=None):
    ground = Ground(entry(0, 200), entry(1, 1000), entry(2, 9000), store=store)
    ground.report(1, 1000, station=2, reach_m=1998)
    for order in (*ORDERS, StopTrain("brief", 0), Lift("brief")):
        assert ground.order(order) is None
    return ground


def assert_remembers(ground):
    assert ground.order(entry(3, 2900)) == "another train holds track there"
    behind = ground.report(0, 200)
    assert (behind.limit_mm, behind.halt_mm) == (876 * M, None)
    assert [each.speed_mm_s for each in behind.restrictions] == [5000]
    assert ground.slots[1] == {2}
    assert ground.limit_m(1, 1000) == 7000
    assert ground.report(2, 9000).halt_mm


def test_after_a_restart_it_protects_all_that_it_had_granted_and_keeps_its_orders():
    ground = busy()
    ground.restart()
    ground.slots.clear()
    assert_remembers(ground)


def test_a_stored_store_of_format_1_opens_whole(tmp_path):
    shutil.copy(DATA / "format-1/wayside.db", tmp_path)
    with closing(SqliteStore(tmp_path / "wayside.db")) as store:
        assert_remembers(Ground(store=store, confirmed=False))


def test_a_store_of_format_1_keeps_its_routes_over_points(tmp_path):
    """Train 0 has been granted up to 4,502 m on the loop. Train 1 runs down, to take the main."""
    shutil.copy(DATA / "format-1/loop-wayside.db", tmp_path)
    with closing(SqliteStore(tmp_path / "loop-wayside.db")) as store:
        ground = Ground(store=store, layout=LOOP, confirmed=False)
        assert ground.driven() == []  # they show the wrong lie, inside an authority
        assert ground.order(entry(2, 4400, "loop")) == "another train holds track there"
        ground.show(0, Lie.REVERSE)
        ground.wait(1500)
        message = ground.report(0, 3000, reach_m=100)
        assert (message.limit_mm, message.halt_mm) == (4502 * M, None)
        assert [each.from_mm for each in message.restrictions] == [4000 * M]
        assert ground.limit_m(1, 2000, reach_m=100) == 3002


def test_nothing_is_sent_that_is_not_durable(monkeypatch):
    ground = Ground(entry(0, 200))
    packet = ground.packet(0, 200)

    def full_disk(_changes):
        raise OSError("disk full")

    monkeypatch.setattr(ground.store, "commit", full_disk)
    with pytest.raises(OSError, match="disk full"):
        ground.cycle(packet)
    assert ground.sent == []


def test_with_no_store_or_that_of_another_track_nothing_is_granted_or_admitted():
    other = Ground(store=busy().store, layout=plain_layout(12_000), confirmed=False)
    for ground in (Ground(confirmed=False), other):
        assert ground.report(0, 200) is None
        assert ground.order(entry(0, 200)) == "the line is not confirmed"
        ground.restart()
        assert not ground.program.controller.is_confirmed


def test_a_confirmed_train_holds_all_ahead_until_it_shows_that_its_old_limit_is_gone():
    ground = Ground(confirmed=False)
    survey = ConfirmLine((entry(0, 200), entry(1, 5000)))
    assert ground.order(survey) == TOO_SOON
    ground.clock.time_ms += 4000
    assert ground.order(ConfirmLine((entry(0, 200), entry(1, 250)))) == "two of the trains overlap"
    assert ground.order(survey) is None
    assert ground.order(survey) == "the line is confirmed already"
    assert ground.limit_m(0, 200, reach_m=498, limit_m=3000) == 700
    assert ground.order(entry(2, 2500))
    ground.report(0, 200, reach_m=498, limit_m=700)
    assert ground.order(entry(2, 2500)) is None


def test_a_train_can_be_removed_before_the_first_cycle_after_a_restart():
    ground = Ground(entry(0, 200))
    ground.restart()
    ground.clock.time_ms += 5000
    assert ground.order(Remove(0)) is None
    assert ground.order(entry(1, 200)) is None


def test_a_report_that_changes_nothing_is_not_written_again(monkeypatch):
    ground, commits = Ground(entry(0, 200)), []
    for _ in range(2):
        ground.report(0, 200, reach_m=500)
    monkeypatch.setattr(ground.store, "commit", commits.append)
    ground.report(0, 200, reach_m=500)
    assert not commits
    ground.report(0, 201, reach_m=500)
    assert [list(changes) for changes in commits] == [["held/0"]]


def test_a_train_that_comes_back_to_the_same_place_is_remembered():
    ground = Ground(entry(0, 200))
    ground.wait(5000)
    assert [ground.order(each) for each in (Remove(0), entry(0, 200))] == [None, None]
    ground.restart()
    assert ground.order(entry(1, 250)) == "another train holds track there"


def test_the_store_of_one_graph_does_not_confirm_another():
    store = Ground(layout=graph(loop())).store
    assert Ground(
        store=store, layout=graph(loop()), confirmed=False
    ).program.controller.is_confirmed
    longer = loop()
    longer["edges"][0]["length_m"] += 1
    other = Ground(store=store, layout=graph(longer), confirmed=False)
    assert not other.program.controller.is_confirmed


def test_a_speed_that_is_held_up_to_a_crossing_outlives_a_restart():
    ground, hold = Ground(entry(0, 200)), [100 * M, 900 * M, 8000]
    held = json.loads(ground.store.load()["held/0"])
    ground.store.commit({"held/0": json.dumps([*held, hold])})
    ground.restart()
    assert ground.report(0, 200).restrictions == (tuple(hold),)
