import zipfile

import pytest

from railway import InputError
from railway._gtfs import files
from tests.maps import DAILY, feed, loaded, notes, osm, stop, write_zip
from tests.runs import line

STOPS = dict.fromkeys("ABCZ")
LINE = line(5000) | {
    "stations": [{"name": n, "at_m": m} for n, m in zip("ABC", (500, 2500, 4500), strict=True)]
}
TRIP = {"t": "A 06:05, B 06:08, C 06:11"}


@pytest.fixture
def read(tmp_path):
    def read(contents, start="06:00", on=None, zipped=(), duration_s=3600, **keys):
        write_zip(tmp_path / "feed.zip", contents, **dict(zipped))
        track = {"line": LINE}
        if on:
            (tmp_path / "map.osm").write_text(on, encoding="utf-8")
            track = {"network": {"import": "map.osm"}}
        timetable = {"import": "feed.zip", "date": "2026-03-02"} | keys
        return loaded(
            tmp_path, start_time=start, duration_s=duration_s, timetable=timetable, **track
        )

    return read


def calls(scenario):
    """By train: its stops, each with the minute at which it is due."""
    return {
        train.id: " ".join(
            f"{call.station}@{'' if due_ms is None else due_ms // 60_000}"
            for call, due_ms in zip(train.calls, train.arrivals_due_ms, strict=True)
        )
        for train in scenario.trains
    }


def test_a_trip_is_a_train_that_leaves_no_stop_before_its_time(read):
    scenario = read(feed(STOPS, TRIP | {"back": "C 06:20, A 06:30", "late": "A 07:00, B 07:05"}))
    assert calls(scenario) == {"t": "A@5 B@8 C@11", "back": "C@20 A@30"}
    first = scenario.trains[0]
    assert (first.enter_ms, [c.due_ms for c in first.calls]) == (280_000, [300_000, 480_000, None])


def test_a_trip_that_is_under_way_begins_at_its_next_stop(read):
    scenario = read(feed(STOPS, TRIP | {"u": "A 06:05:30, B 06:09, C 06:12"}), "06:06")
    assert (calls(scenario), scenario.trains[0].enter_ms) == ({"t": "B@2 C@5"}, 0)
    assert "left out: 1 trip under way behind another" in notes(scenario)


def test_a_trip_runs_as_far_as_the_track_goes_and_the_rest_is_listed(read):
    scenario = read(
        feed(STOPS, {"t": "Z 05:50, A 06:05, B -, C 06:11, Z 06:30", "u": "Z 06:00, A 06:09"})
    )
    assert calls(scenario) == {"t": "A@5 B@ C@11"}
    assert "stops of 'Red' that are not on its way here: 'Z'" in notes(scenario)
    assert "1 trip with no two stops on this track" in notes(scenario)


def test_a_train_does_not_call_where_nobody_can_get_on_or_off(read):
    often = "trip_id,start_time,end_time,headway_secs\nt,06:30:00,06:31:00,600\n"
    contents = feed(STOPS, TRIP, frequencies=often)
    heading, first, *others = contents["stop_times"].splitlines()
    contents["stop_times"] = "\n".join(
        [f"{heading},pickup_type,drop_off_type", f"{first},1,1", *others]
    )
    assert calls(read(contents)) == {"t 06:30:00": "B@33 C@36"}


def test_a_trip_may_turn_back_at_a_stop(read):
    (train,) = read(feed(STOPS, {"t": "A 06:05, C 06:11, B 06:20"})).trains
    assert [[call.station for call in trip.calls] for trip in train.trips] == [["A", "C"], ["B"]]


def test_frequencies_repeat_a_trip_up_to_but_not_at_their_end(read):
    rows = "trip_id,start_time,end_time,headway_secs\n"
    rows += "t,05:40:00,06:20:00,600\nt,06:45:00,09:00:00,900\n"
    assert calls(read(feed(STOPS, TRIP, frequencies=rows))) == {
        "t 06:00:00": "A@0 B@3 C@6",
        "t 06:10:00": "A@10 B@13 C@16",
        "t 06:45:00": "A@45 B@48 C@51",
    }


MONDAYS = DAILY.replace("1,1,1,1,1,1,1", "1,0,0,0,0,0,0")
NIGHT = {"late": "A 24:10, B 24:15", "early": "A 00:20, B 00:25"}


@pytest.mark.parametrize(
    ("date", "start", "expected"),
    [
        ("2026-03-02", "23:50", {"late": "A@20 B@25"}),
        ("2026-03-02", "24:00", {"late": "A@10 B@15"}),
        ("2026-03-03", "00:00", {"late": "A@10 B@15"}),
        ("2026-03-02", "00:00", {"early": "A@20 B@25"}),
        ("2026-03-01", "23:50", {"early": "A@30 B@35"}),
    ],
)
def test_times_past_midnight_belong_to_the_day_before(read, date, start, expected):
    assert calls(read(feed(STOPS, NIGHT, calendar=MONDAYS), start, date=date)) == expected


@pytest.mark.parametrize("calendar", [MONDAYS, None])
def test_exceptions_add_days_and_take_them_away(read, calendar):
    rows = "service_id,date,exception_type\nall,20260302,2\nall,20260304,1\n"
    contents = feed(STOPS, TRIP, calendar=calendar, calendar_dates=rows)
    assert list(calls(read(contents, date="2026-03-04"))) == ["t"]
    with pytest.raises(
        InputError, match=r"timetable.date: no trip .* 2026-03-02; the feed covers 2026"
    ):
        read(contents)


def two_lines(names):
    """The red line has stops at 500 and 2,500 m. Another beside it has one at 1,500 m."""
    red = {1: (0, 0), 2: (500, 0, stop(names[0])), 3: (2500, 0, stop(names[1])), 4: (3000, 0)}
    other = {5: (0, 30), 6: (1500, 30, stop("Middle")), 7: (2510, 30, stop("Depot")), 8: (3000, 30)}
    return osm(red | other, [[*red], [*other]])


PLACES = {"West": (520, 40), "Middle": (1500, 29), "East": (2510, 29)}
ACROSS = {"t": "West 06:05, Middle 06:07, East 06:09, Beyond 06:20"}


def test_a_stop_is_matched_by_name_nearness_and_whether_a_train_can_get_there(read):
    contents = feed(PLACES | {"Beyond": (9000, 0)}, ACROSS)
    scenario = read(contents, on=two_lines(["West Station", "Ostend"]), stops={"Middle": False})
    assert calls(scenario) == {"t": "West Station@5 Ostend@9"}
    assert "'East' is 'Ostend'" in notes(scenario)
    assert calls(read(contents, on=two_lines(["West", "East"]))) == {"t": "West@5 East@9"}


def test_a_station_of_the_same_name_far_away_is_no_match_unless_the_scenario_says_so(read):
    contents, on = (
        feed(PLACES | {"West": (-5000, 0)}, {"t": "West 06:05, East 06:09"}),
        two_lines(["West", "East"]),
    )
    with pytest.raises(
        InputError, match=r"no train can run between two stops of 'Red'.*timetable.stops"
    ):
        read(contents, on=on)
    assert calls(read(contents, on=on, stops={"West": "West"})) == {"t": "West@5 East@9"}


def test_trips_in_opposite_directions_take_different_tracks_where_the_map_does_not_say(read):
    nodes = {
        10 * y + x: (1000 * x, 5 * y, stop("AB"[x - 1]) if 0 < x < 3 else {})
        for y in (1, 2)
        for x in range(4)
    }
    on = osm(nodes, [[10, 11, 12, 13], [20, 21, 22, 23]])
    trains = read(feed(STOPS, {"up": "A 06:05, B 06:09", "down": "B 06:05, A 06:09"}), on=on).trains
    assert {train.start.tracks[0] for train in trains} == {"w1", "w2"}


def test_a_route_stands_for_its_trains_and_all_have_the_keys_of_train(read):
    scenario = read(feed(STOPS, TRIP), routes=["Red"], train={"length_m": 60, "dwell_s": 5})
    assert (scenario.trains[0].stock.length_m, scenario.trains[0].calls[1].dwell_ms) == (60, 5000)
    assert scenario.check_order({"kind": "stop_train", "train": "Red"}, "", "order")


def resaved(change):
    return {
        name: change(text)
        for name, text in feed(dict.fromkeys(["A", "B", "C", "Süd"]), TRIP).items()
    }


@pytest.mark.parametrize(
    ("contents", "zipped"),
    [
        (resaved(lambda text: text.replace("\n", "\r\n\r\n")), {"encoding": "utf-8-sig"}),
        (resaved(lambda text: text.replace(",", ";")), {"encoding": "cp1252"}),
        (
            resaved(lambda text: text.replace(",", "\t").replace("06:", "6:")),
            {"encoding": "utf-16"},
        ),
        (resaved(lambda text: text.replace(",", " , ")), {"folder": "feed/"}),
        (resaved(lambda t: "\n".join([t.split("\n")[0].upper(), *t.split("\n")[:0:-1] * 2])), {}),
    ],
    ids=range(5),
)
def test_a_feed_reads_alike_however_it_was_saved(read, contents, zipped):
    assert calls(read(contents, zipped=zipped)) == {"t": "A@5 B@8 C@11"}


def test_rows_that_belong_to_nothing_are_listed(read):
    contents = feed(STOPS, TRIP)
    contents["trips"] += "R,never,u\nR,all,v\n"
    contents["stop_times"] += "T,9,A,07:00,07:00\n"
    contents["routes"] = 'route_id,route_desc,route_type\nR,"two\nlines",1\n'
    listed = notes(read(contents))
    assert all(each in listed for each in ("calendar: 'u'", "stop times: 'v'", "not have: 'T'"))


def test_a_feed_in_a_chinese_code_page_needs_its_encoding_stated(read):
    contents = feed(dict.fromkeys(["北京南", "天津"]), {"t": "北京南 06:05, 天津 06:09"})
    keys = {"zipped": {"encoding": "gbk"}, "stops": {"北京南": "A", "天津": "B"}}
    with pytest.raises(InputError, match=r'in GBK.*encoding = "gbk" in \[timetable\]'):
        read(contents, **keys)
    assert calls(read(contents, encoding="gbk", **keys)) == {"t": "A@5 B@9"}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("stop_times", "06:08,06:08", "6.08,6.08", "stop_times.txt, line 3: '6.08' is no time"),
        ("stop_times", "06:11,06:11", "00:11,00:11", "the trip 't' has times that go back"),
        ("stop_times", ",B,", ",Q,", "line 3: stops.txt has no stop 'Q'"),
        ("stop_times", "t,1,", "t,2,", "has two stops with one stop_sequence"),
        ("stop_times", "stop_id", "stop", "stop_times.txt, line 1: has no column stop_id"),
        (
            "stops",
            "B,B,,",
            "B,B, old,1,2",
            "stops.txt, line 3: has more cells than there are headings",
        ),
        ("stops", "B,B,,", 'B,"B,,', "stops.txt, line 3: has a quote that is not closed"),
        ("calendar", "20261231", "31/12/2026", "calendar.txt, line 2: '31/12/2026' is no date"),
        ("routes", ",1", ",3", "timetable.routes: is required: the feed has no rail route"),
    ],
)
def test_a_fault_in_a_feed_is_named(read, name, old, new, message):
    contents = feed(STOPS, TRIP)
    with pytest.raises(InputError, match=message):
        read(contents | {name: contents[name].replace(old, new)})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"routes": ["Rod"]}, r"routes\[1\]: there is no route 'Rod'; did you mean 'Red'"),
        ({"stops": {"A": "D"}}, "stops.A: there is no station 'D'"),
        ({"stops": {"Q": "A"}}, "stops: there is no stop 'Q'"),
        ({"start": "09:00"}, "no trip runs on this track between 09:00:00 and 10:00:00"),
        ({"date": "2 March"}, "date: must be a date such as"),
        ({"train": {"calls": ["A"]}}, "train.calls: does not apply"),
    ],
)
def test_a_fault_in_the_table_is_named(read, keys, message):
    with pytest.raises(InputError, match=message):
        read(feed(STOPS, TRIP), **keys)


def test_a_feed_past_a_limit_is_refused(read, monkeypatch):
    often = "trip_id,start_time,end_time,headway_secs\nt,00:00:00,99:00:00,1\n"
    with pytest.raises(InputError, match="gives more than 2,000 trains"):
        read(feed(STOPS, TRIP, frequencies=often))
    monkeypatch.setattr(files, "MAX_FEED_MB", 1)
    assert read(feed(STOPS, TRIP, shapes="0" * 3_000_000)).trains
    with pytest.raises(InputError, match="unpacks to 3 MB, and 1 MB is the most"):
        read(feed(STOPS, TRIP, frequencies="0" * 3_000_000))


def test_a_damaged_archive_is_refused(tmp_path):
    file = write_zip(tmp_path / "feed.zip", feed(STOPS, TRIP))
    with zipfile.ZipFile(file) as archive:
        start = archive.getinfo("stop_times.txt").header_offset + 50
    whole = file.read_bytes()
    for damaged in (whole[:-40], whole[:start] + bytes(8) + whole[start + 8 :]):
        file.write_bytes(damaged)
        with pytest.raises(InputError, match="is no whole zip archive"):
            loaded(tmp_path, line=LINE, timetable={"import": "feed.zip", "date": "2026-03-02"})
