"""What the links make of a late message, of a hello that is too long, and of a flood of junk."""

from random import Random

import pytest

from hal._boards import BoardLink
from hal.radio import GroundLink, Opened, RejectedError, TrainLink
from hal.radio._packets import HELLO
from hal.radio._tags import Tagger
from tests.wire import Status

KEY = bytes(32)


def ends():
    entropy = Random(0).randbytes
    return TrainLink(0, KEY, 4000, entropy), GroundLink({0: KEY}, 4000, entropy)


def test_a_late_message_is_as_old_as_its_echo_shows():
    train, ground = ends()
    train.open(0, ground.open(0, train.hello(0)).welcome)
    ground.open(1000, train.seal(1000, b"report"))
    assert train.open(3500, ground.seal(1000, 0, b"limit")) == Opened(b"limit", 1000)


def test_a_hello_that_is_too_long_is_rejected():
    train, ground = ends()
    tagger = Tagger(HELLO, 0, KEY)
    with pytest.raises(RejectedError):
        ground.open(0, tagger.seal(tagger.open(train.hello(0)) + b"more"))


def test_a_frame_is_read_after_more_junk_than_a_frame_can_hold():
    assert BoardLink().receive(b"x" * 300 + Status(time_us=7).wire(0))
