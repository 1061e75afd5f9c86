"""The secure link. The seven threats of EN 50159 are in tests/hil/rigs/test_threats.py."""

import re
import struct
import zlib
from random import Random

import pytest
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.hmac import HMAC
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from hypothesis import given
from hypothesis import strategies as st

from hal.radio import (
    GroundLink,
    PositionReport,
    Received,
    RejectedError,
    Rejection,
    Restriction,
    StopLimit,
    TrainLink,
)
from hal.radio._messages import decode_limit, decode_report
from hal.radio._packets import with_crc
from tests import wire
from tests.runs import ROOT

KEY = bytes(range(32))
TRAIN = 7
REPORT = PositionReport(0, 1_234_567, 1_238_567, 22_000, 22_100, 700_000, 1_900_000, None, 49_000)
LIMIT = StopLimit(
    0,
    50_100,
    1_938_567,
    station=2,
    next_station=3,
    handover_mm=3_000_000,
    restrictions=(Restriction(1_500_000, 1_700_000, 8_333),),
)


def ends(seed=0):
    train = TrainLink(TRAIN, KEY, 4000, Random(f"train {seed}").randbytes)
    return train, GroundLink({TRAIN: KEY}, 4000, Random(f"ground {seed}").randbytes)


def connect(train, ground, now_ms=0, skew_ms=0):
    assert train.open(now_ms, ground.open(now_ms + skew_ms, train.hello(now_ms)).welcome) is None
    assert ground.open(now_ms + skew_ms, train.seal(now_ms, b"up")).opened.payload == b"up"
    return train, ground


def rejection(end, now_ms, packet):
    with pytest.raises(RejectedError) as rejected:
        end.open(now_ms, packet)
    return rejected.value.cause


def documented():
    text = (ROOT / "docs/protocol.md").read_text(encoding="utf-8")
    found = re.findall(r"^(\w[\w ]*):\n((?:  [0-9a-f ]+\n)+)", text, re.MULTILINE)
    return {name: bytes.fromhex(digits) for name, digits in found}


def by_the_book():
    """The vectors, built from the prose of docs/protocol.md and with none of the product."""
    up, down = b"\xaa" * 16, b"\xbb" * 16

    def key(salt, purpose):
        return HKDF(SHA256(), 32, salt, b"railrig 1 " + purpose + b"\x07\x00").derive(KEY)

    def packet(body):
        return body + struct.pack("<I", zlib.crc32(body))

    def sealed(kind, sequence, way, clear, times, payload):
        head = struct.pack("<BHQ", kind, TRAIN, sequence) + clear
        text = struct.pack("<QQ", *times) + payload
        nonce = struct.pack("<QI", sequence, 0)
        return packet(head + AESGCM(key(up + down, way)).encrypt(nonce, text, head))

    hello = struct.pack("<BHQ", 1, TRAIN, 0) + up + struct.pack("<Q", 1000)
    mac = HMAC(key(b"", b"hello"), SHA256())
    mac.update(hello)
    none = -(2**31)
    report = struct.pack("<BB4i", 1, 0, 1_234_567, 1_238_567, 22_000, 22_100)
    report += struct.pack("<IiiQBB", 700_000, 1_900_000, none, 49_000, 0, 1)
    limit = struct.pack("<BBQiB3iHHi", 2, 0, 50_100, 1_938_567, 0, *[none] * 3, 2, 3, 3_000_000)
    limit += struct.pack("<iiI", 1_500_000, 1_700_000, 8333)
    counts = (2000, 999_800, 1999, 999_700, 3, 12, 1500, 1499)
    status = wire.Status(1_000_000, *counts, 128, 0, 0xA5, 9, 900_000, 0)
    return {
        "status": status.wire(5),
        "command": wire.command(6, 1_000_000, 0, 255),
        "position report": report,
        "stop limit": limit,
        "hello": packet(hello + mac.finalize()[:16]),
        "welcome": sealed(2, 1, b"downlink", down, (50_000, 1000), b""),
        "uplink": sealed(3, 1, b"uplink", b"", (1100, 50_000), report),
        "downlink": sealed(4, 2, b"downlink", b"", (50_100, 1100), limit),
    }


def test_the_documented_vectors_follow_from_the_documented_layout():
    vectors = documented()
    assert {name: vectors[name] for name in by_the_book()} == by_the_book()


def test_the_link_gives_the_documented_vectors():
    vectors = by_the_book()
    train = TrainLink(TRAIN, KEY, 4000, lambda count: b"\xaa" * count)
    ground = GroundLink({TRAIN: KEY}, 4000, lambda count: b"\xbb" * count)
    assert train.hello(1000) == vectors["hello"]
    assert ground.open(50_000, vectors["hello"]) == Received(TRAIN, None, vectors["welcome"])
    train.open(1100, vectors["welcome"])
    assert train.seal(1100, REPORT.encode()) == vectors["uplink"]
    assert decode_report(ground.open(50_100, vectors["uplink"]).opened.payload) == REPORT
    assert ground.seal(50_100, TRAIN, LIMIT.encode()) == vectors["downlink"]
    assert decode_limit(train.open(1200, vectors["downlink"]).payload) == LIMIT


@pytest.mark.parametrize("restarted", ["train", "ground"])
def test_after_either_end_restarts_the_same_message_has_another_key(restarted):
    """Even if the other end were to give the very same fresh value again."""
    first, _ = connect(*ends())
    train, ground = ends()
    train, ground = (ends(1)[0], ground) if restarted == "train" else (train, ends(1)[1])
    connect(train, ground)
    old, new = first.seal(5, b"the same"), train.seal(5, b"the same")
    assert old[:11] == new[:11]
    assert old[11:35] != new[11:35]
    assert rejection(ground, 5, old) is Rejection.UNAUTHENTIC


def test_a_replayed_handshake_neither_ends_the_session_nor_revives_an_old_one():
    train, ground = ends()
    hello = train.hello(0)
    welcome = ground.open(0, hello).welcome
    train.open(0, welcome)
    recorded = train.seal(0, b"old")
    ground.open(0, recorded)
    assert rejection(ground, 1, hello) is rejection(train, 1, welcome) is Rejection.REPEATED
    connect(train, ground, 10)
    assert rejection(train, 20, ground.open(20, hello).welcome) is Rejection.UNAUTHENTIC
    assert rejection(ground, 20, recorded) is Rejection.UNAUTHENTIC
    assert ground.open(20, train.seal(20, b"new")).opened.payload == b"new"


def test_an_answer_in_the_old_session_counts_only_until_the_new_one_has_delivered():
    train, ground = connect(*ends())
    first, second = (ground.seal(0, TRAIN, text) for text in (b"1", b"2"))
    connect(train, ground, 10)
    assert train.open(20, first).payload == b"1"
    assert train.open(20, ground.seal(20, TRAIN, b"3")).payload == b"3"
    assert rejection(train, 20, second) is Rejection.UNAUTHENTIC


def test_a_train_with_another_key_or_no_key_gets_no_session():
    _, ground = ends()
    fresh = Random(1).randbytes
    assert (
        rejection(ground, 0, TrainLink(TRAIN, bytes(32), 4000, fresh).hello(0))
        is Rejection.UNAUTHENTIC
    )
    assert rejection(ground, 0, TrainLink(8, KEY, 4000, fresh).hello(0)) is Rejection.MISADDRESSED
    assert ground.seal(0, TRAIN, b"") is None


@given(
    st.integers(0, 10**9),
    st.lists(st.tuples(st.integers(0, 20_000), st.integers(0, 10_000)), min_size=1, max_size=12),
)
def test_in_any_order_of_arrival_no_packet_is_taken_as_fresher_than_it_is(skew_ms, schedule):
    train, ground = connect(*ends(), skew_ms=skew_ms)
    flights = [
        (sent_ms + delay_ms, sent_ms, number, ground.seal(sent_ms + skew_ms, TRAIN, b""))
        for number, (sent_ms, delay_ms) in enumerate(sorted(schedule))
    ]
    latest = -1
    for arrives_ms, sent_ms, number, packet in sorted(flights):
        if number > latest and arrives_ms - sent_ms < 4000:
            assert train.open(arrives_ms, packet).sent_after_ms == sent_ms
            latest = number
        else:
            assert rejection(train, arrives_ms, packet) in (Rejection.STALE, Rejection.OUT_OF_ORDER)


@given(st.integers(0, 5), st.binary(max_size=120), st.booleans())
def test_any_bytes_at_all_are_rejected_with_a_cause(kind, rest, with_right_crc):
    train, ground = connect(*ends())
    train.hello(0)
    packet = with_crc(bytes([kind, TRAIN, 0]) + rest) if with_right_crc else rest
    assert isinstance(rejection(train, 0, packet), Rejection)
    assert isinstance(rejection(ground, 0, packet), Rejection)


@given(st.sampled_from([b"\x01", b"\x02", b""]), st.binary(max_size=160))
def test_a_payload_decodes_to_a_message_that_encodes_alike_or_to_nothing(kind, rest):
    for decode in (decode_report, decode_limit):
        if message := decode(kind + rest):
            assert decode(message.encode()) == message
