"""The radio as a user calls it. test_link.py has the bytes, and the session's rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.radio import (
    Forecast,
    GroundLink,
    Mark,
    PositionReport,
    Prediction,
    RejectedError,
    Rejection,
    Restriction,
    Service,
    Sighting,
    StopLimit,
    TelegramSeal,
    TrainLink,
    decode,
    train_of,
)
from railway import InputError

KEY = bytes(range(32))
MESSAGES = [
    PositionReport(1, 198_000, 202_000, limit_mm=900_000),
    StopLimit(1, 5, 900_000, restrictions=(Restriction(0, 10, 5000),)),
    Forecast(1, (Mark(1, 2),)),
    Prediction(1, Service.STOPS, Service.PASSES, 1, 2, 3, ()),
    Sighting(1, 2, 3, 4),
]


@pytest.mark.parametrize("message", MESSAGES, ids=lambda message: type(message).__name__)
def test_a_message_crosses_a_session_both_ways(message):
    train, ground = TrainLink(7, KEY), GroundLink({7: KEY})
    assert train.open(20, ground.open(90_000, train.hello(0)).welcome) is None
    packet = train.seal(30, message.encode())
    heard = ground.open(90_030, packet)
    assert (train_of(packet), heard.train, decode(heard.opened.payload)) == (7, 7, message)
    answer = train.open(50, ground.seal(90_040, 7, message.encode()))
    assert type(decode(answer.payload)) is type(message)
    assert answer.sent_after_ms == 40
    with pytest.raises(RejectedError) as rejection:
        ground.open(90_050, packet)
    assert rejection.value.cause is Rejection.REPEATED


def test_a_telegram_opens_only_for_its_own_train():
    packet = TelegramSeal(7, KEY).seal(b"limit")
    assert TelegramSeal(7, KEY).open(packet) == b"limit"
    with pytest.raises(RejectedError):
        TelegramSeal(8, KEY).open(packet)


@given(st.binary(max_size=80))
def test_bytes_are_a_message_of_their_own_kind_or_none(data):
    message = decode(data)
    assert message is None or message.encode()[0] == data[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (PositionReport(256, 0, 0).encode, "PositionReport: has a value that its field cannot"),
        (StopLimit(0, 0, 0, restrictions=(Restriction(0, 1, 1),) * 17).encode, "at most 16"),
        (Forecast(0, (Mark(0, 0),) * 65).encode, "at most 64 marks"),
        (Sighting(0, -1, 0, 0).encode, "Sighting: has a value"),
        (lambda: TrainLink(7, b"secret"), "key: must be 32 bytes$"),
        (lambda: TrainLink(7, KEY).hello(1.5), "now_ms: must be a whole number"),
        (lambda: GroundLink({70_000: KEY}), "train: must be a number from 0 to 65535"),
    ],
)
def test_what_could_not_be_read_back_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_nothing_is_sealed_before_the_handshake():
    with pytest.raises(RuntimeError, match="no session is open"):
        TrainLink(7, KEY).seal(0, b"")
    assert GroundLink({7: KEY}).seal(0, 7, b"") is None
