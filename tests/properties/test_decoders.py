"""The fuzzer's targets, on a few seeded inputs. Each holds its own assertions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checks.fuzz.targets import TARGETS

SPARSE = st.lists(st.sampled_from([0] * 8 + [1, 127, 128, 255]), min_size=23, max_size=43)
CHUNKS = st.lists(st.binary(max_size=80) | SPARSE.map(bytes), max_size=6)


@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.__name__)
@given(CHUNKS)
def test_no_input_breaks_a_decoder_or_what_acts_on_it(target, chunks):
    target(chunks)
