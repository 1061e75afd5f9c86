"""A third party that holds a train's key reads its link, and one that does not reads nothing."""

from random import Random

from hal.radio import GroundLink, Listener, TrainLink
from hal.radio._packets import TELEGRAM, with_crc
from hal.radio._tags import Tagger

KEY, TRAIN = bytes(range(32)), 7


def connected(listener, seed):
    train = TrainLink(TRAIN, KEY, 4000, Random(f"train {seed}").randbytes)
    ground = GroundLink({TRAIN: KEY}, 4000, Random(f"ground {seed}").randbytes)
    hello = train.hello(0)
    welcome = ground.open(0, hello).welcome
    assert [listener.open(packet) for packet in (hello, welcome)] == [b"", b""]
    train.open(0, welcome)
    ground.open(0, train.seal(0, b"first"))
    return train, ground


def test_it_reads_both_ways_of_each_session_in_any_order():
    listener = Listener(TRAIN, KEY)
    sessions = [connected(listener, seed) for seed in range(3)]
    for train, ground in (sessions[2], sessions[0], sessions[1], sessions[0]):
        assert listener.open(train.seal(1, b"up")) == b"up"
        assert listener.open(ground.seal(1, TRAIN, b"down")) == b"down"


def test_it_reads_a_telegram_with_no_session():
    assert Listener(TRAIN, KEY).open(Tagger(TELEGRAM, TRAIN, KEY).seal(b"go")) == b"go"


def test_it_reads_nothing_that_is_damaged_altered_or_under_another_key():
    listener, stranger = Listener(TRAIN, KEY), Listener(TRAIN, bytes(32))
    packet = connected(listener, 0)[0].seal(1, b"up")
    altered = with_crc(packet[:20] + bytes([packet[20] ^ 1]) + packet[21:-4])
    unknown_kind = with_crc(b"\x09" + packet[1:-4])
    assert [listener.open(each) for each in (packet[:-1], altered, unknown_kind)] == [None] * 3
    assert stranger.open(connected(stranger, 0)[0].seal(1, b"up")) is None
    assert stranger.open(Tagger(TELEGRAM, TRAIN, KEY).seal(b"go")) is None
