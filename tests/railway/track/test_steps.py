from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from railway._track import Steps

ROWS = st.dictionaries(st.integers(0, 99), st.integers(-5, 5)).map(
    lambda rows: sorted(({0: 0} | rows).items())
)


def value_at(rows, place):
    return [value for start, value in rows if start <= max(place, 0)][-1]


@given(ROWS, st.integers(1, 40), st.integers(0, 150))
def test_lowest_under_a_train_is_the_least_of_every_place_it_covers(rows, length, front):
    expected = min(value_at(rows, place) for place in range(front - length, front + 1))
    assert Steps.of(rows).lowest_under(length).at(front) == expected


@given(ROWS, st.integers(-20, 120), st.integers(1, 50))
def test_mean_weighs_each_value_by_its_length(rows, start, length):
    expected = sum(value_at(rows, place) for place in range(start, start + length)) / length
    assert Steps.of(rows).mean(start, start + length) == approx(expected)


@given(ROWS, st.integers(0, 99))
def test_mirrored_steps_read_the_same_from_the_other_end(rows, place):
    assert Steps.of(rows).mirrored(100).at(place) == value_at(rows, 99 - place)
