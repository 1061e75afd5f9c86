from contextlib import closing
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hal._boards import BoardClock
from hal._carriers import GroundRadio, Modem, TrainRadio, Udp, split_address
from hal._carriers.datagrams import decode_numbers, decode_packet
from hal._program import Pacer
from tests.runs import eventually


def test_deadlines_are_absolute_and_those_that_pass_are_counted():
    now_s = [100.0]

    def pass_time(seconds):
        now_s[0] += seconds

    pacer, begun = Pacer(0.125, pass_time, lambda: now_s[0]), []
    for work_s in (0.01, 0.15, 0.01, 0.4, 0.01):
        pass_time(work_s)
        pacer.wait()
        begun.append((round(now_s[0], 3), pacer.skipped))
    assert begun == [(100.125, 0), (100.275, 0), (100.375, 0), (100.775, 2), (100.875, 0)]


@pytest.mark.parametrize("fast_ppm", [-4000, 0, 20_000])
def test_a_boards_clock_is_aligned_across_its_wrap_and_through_uneven_delays(fast_ppm):
    clock, rng = BoardClock(), Random(1)

    def read(sent_s, delay_s):
        return clock.take(50 + sent_s + delay_s, round(sent_s * (1e6 + fast_ppm) - 5e6) % 2**32)

    for cycle in range(300):
        read(cycle / 10, 0.002 + rng.uniform(0, 0.02))
    assert clock.fast_ppm == approx(fast_ppm, abs=200)
    assert read(30, 0.302) == approx(0.3, abs=0.003 + abs(fast_ppm) * 3e-6)


class Echo:
    data = b""

    def write(self, data):
        self.data += data

    def read(self):
        data, self.data = self.data, b""
        return data


@given(st.lists(st.binary(min_size=1, max_size=300), max_size=5))
def test_datagrams_of_any_length_cross_a_modem_whole(datagrams):
    modem = Modem(Echo())
    for datagram in datagrams:
        modem.send(datagram)
    assert [data for data, _ in modem.receive()] == datagrams


@given(st.binary(max_size=40))
def test_any_datagram_decodes_to_something_or_to_nothing(data):
    packet, numbers = decode_packet(data), decode_numbers(3, data)
    assert packet is None or packet.data == data[12:]
    assert numbers is None or len(numbers) == len(data) // 2


def test_a_train_and_the_wayside_talk_directly_over_udp():
    packet = b"\x03\x07\x00" + bytes(20)
    with closing(Udp(":0")) as ground, closing(Udp(":0", ground.address)) as train:
        wayside, onboard = GroundRadio(ground), TrainRadio(train)
        onboard.send(0, packet)
        (heard,) = eventually(wayside.receive)
        assert heard[:3] == (packet, 1, True)
        wayside.send(1, packet + b"back")
        assert eventually(onboard.receive)[0].data == packet + b"back"


def test_an_address_with_no_host_is_loopback():
    assert split_address(":47000") == ("127.0.0.1", 47000)
    with pytest.raises(ValueError, match="must be HOST:PORT"):
        split_address("47000")
