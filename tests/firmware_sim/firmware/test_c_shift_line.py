import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.firmware_sim.firmware.cores import load

STROBE, CLOCK, DATA = 1, 2, 4
WORDS = st.integers(0, 2**32 - 1)


class Wires:
    def __init__(self, folder):
        self.ffi, self.lib = load(folder, "firmware_sim/_firmware/shift_line")

    def send(self, word, size):
        line = self.ffi.new("shift_line *")
        self.lib.shift_load(line, word, size)
        levels = [line.wires]
        while line.length:
            levels.append(self.lib.shift_step(line))
        return levels

    def hear(self, levels, size):
        line, word = self.ffi.new("shift_line *"), self.ffi.new("uint32_t *")
        events = [self.lib.shift_listen(line, level) for level in levels]
        assert events[0] == self.lib.SHIFT_BEGUN
        assert set(events[1:-1]) == {self.lib.SHIFT_NOTHING}
        assert events[-1] == self.lib.SHIFT_ENDED
        return word[0] if self.lib.shift_word(line, size, word) else None


@pytest.fixture(scope="module")
def wires(tmp_path_factory):
    return Wires(tmp_path_factory.mktemp("shift_line"))


@given(WORDS, st.integers(1, 4))
def test_a_word_arrives_as_it_was_sent(wires, word, size):
    assert wires.hear(wires.send(word, size), size) == word % 256**size


def test_the_highest_bit_goes_first(wires):
    bits = [bool(level & DATA) for level in wires.send(0x8001, 2)[1:17]]
    assert bits == [True, *[False] * 14, True]


def test_any_one_wrong_bit_is_refused(wires):
    for bit in range(1, 41):
        levels = wires.send(0x12345678, 4)
        levels[bit] ^= DATA
        assert wires.hear(levels, 4) is None


def test_a_data_wire_stuck_low_is_refused(wires):
    assert wires.hear([level & ~DATA for level in wires.send(77, 4)], 4) is None


def test_a_word_of_another_size_is_refused(wires):
    assert wires.hear(wires.send(77, 2), 4) is None


def test_a_chattering_clock_does_not_wrap_the_count_of_bits(wires):
    begin, *rest = wires.send(77, 4)
    chatter = [STROBE | CLOCK, STROBE] * 128
    assert wires.hear([begin, *chatter, *rest], 4) is None
