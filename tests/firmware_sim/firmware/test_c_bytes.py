import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.firmware_sim.firmware.cores import build

CALLER = """
#include "hal/serial/bytes.h"
uint16_t get_u16(const uint8_t *from) { return bytes_get_u16(from); }
"""


@pytest.fixture(scope="module")
def lib(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bytes")
    (folder / "caller.c").write_text(CALLER)
    return build(folder, "uint16_t get_u16(const uint8_t *from);", [folder / "caller.c"])[1]


@given(st.binary(min_size=2, max_size=2))
def test_a_field_of_16_bits_is_little_endian(lib, field):
    assert lib.get_u16(field) == int.from_bytes(field, "little")
