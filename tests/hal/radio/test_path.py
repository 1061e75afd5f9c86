"""The path ahead, on the air."""

from dataclasses import replace
from struct import pack

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.radio import MAX_PATH_ENTRIES, PathAhead, StopLimit, decode
from hal.radio._path import decode_path
from railway import InputError

PATH = PathAhead(
    from_mm=1000,
    to_mm=9000,
    limits=((1000, 8000), (4000, 4000)),
    gradients=((1000, -2500),),
    balises=((7, 5000),),
    stops=((0, 12_000),),
)


def test_its_bytes_are_as_the_protocol_has_them():
    entries = (1000, 8000, 4000, 4000, 1000, -2500, 7, 5000, 0, 12_000)
    assert PATH.encode() == pack("<ii6H10i", 1000, 9000, 2, 1, 1, 1, 0, 0, *entries)


def test_it_goes_with_a_stop_limit_that_is_otherwise_as_on_a_line():
    plain = StopLimit(0, 5, 8000)
    payload = replace(plain, path=PATH).encode()
    assert payload == bytes([6, 0]) + plain.encode() + PATH.encode()
    assert decode(payload) == replace(plain, path=PATH)


@pytest.mark.parametrize(
    "flaw",
    [
        {"limits": ()},
        {"limits": ((2000, 8000),)},
        {"limits": ((1000, 0),)},
        {"limits": ((1000, 8000), (1000, 4000))},
        {"gradients": ((1000, 0), (9001, 0))},
        {"gradients": ((1000, 10**6),)},
        {"balises": ((7, 9001),)},
        {"stops": ((-1, 5000),)},
    ],
    ids=str,
)
def test_one_that_makes_no_sense_is_not_read(flaw):
    assert decode_path(replace(PATH, **flaw).encode()) is None


@given(st.integers(0, len(PATH.encode()) - 1), st.binary(min_size=1, max_size=16))
def test_one_that_is_cut_short_or_runs_on_is_not_read(size, more):
    assert decode_path(PATH.encode()[:size]) is None
    assert decode_path(PATH.encode() + more) is None


def test_one_that_is_too_long_is_refused():
    with pytest.raises(InputError, match="at most"):
        replace(PATH, balises=((1, 5000),) * MAX_PATH_ENTRIES).encode()
