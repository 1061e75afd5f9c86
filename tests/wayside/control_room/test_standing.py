from railway._track import Stretch
from tests.ground import Ground, M, entry
from wayside._orders import Lift, SpeedLimit, StopArea, StopTrain


def area(from_m, to_m):
    return Stretch(None, from_m * M, to_m * M)


def test_an_order_is_sent_at_once_and_frees_no_track():
    ground = Ground(entry(0, 200))
    ground.report(0, 200, reach_m=1798)
    ground.order(StopTrain("now", 0))
    ground.cycle()
    told = ground.told(0)
    assert (told.halt_mm, told.limit_mm) == (96 * M, 2000 * M)
    assert ground.limit_m(0, 300) == 2000
    assert ground.order(entry(1, 1500))
    ground.order(Lift("now"))
    assert ground.report(0, 300).halt_mm is None


def test_an_area_stops_those_in_it_bars_those_before_it_and_spares_those_past_it():
    ground = Ground(entry(0, 200), entry(1, 2050), entry(2, 2400))
    ground.report(0, 200)
    ground.order(StopArea("fire", area(1000, 2000)))
    halts = [ground.report(*each).halt_mm for each in ((0, 200), (1, 2050), (2, 2400))]
    assert [halt and halt / M for halt in halts] == [1000, 1946, None]


def test_no_new_limit_and_no_new_train_enters_a_stopped_area():
    ground = Ground(entry(0, 200))
    ground.order(StopArea("fire", area(1000, 2000)))
    assert ground.limit_m(0, 200) == 1000
    assert ground.order(entry(1, 1500)) == "a stop order is in force"


def test_more_limits_than_a_message_holds_are_merged_toward_the_safe_side():
    ground = Ground(entry(0, 200))
    for n in range(18):
        ground.order(SpeedLimit(str(n), area(1000 + 100 * n, 1050 + 100 * n), 9000 - 100 * n))
    *kept, merged = ground.report(0, 200).restrictions
    assert len(kept) == 15
    assert merged == (2500 * M, 2750 * M, 7300)


def test_an_id_names_one_order():
    ground = Ground()
    assert ground.order(StopTrain("a", 0)) is ground.order(StopTrain("a", 0)) is None
    assert ground.order(StopTrain("a", 1)) == "another order 'a' is in force"
    assert ground.order(Lift("b")) == "no order 'b' is in force"
