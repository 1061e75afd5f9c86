"""The units in which people give a quantity, in a heading, a cell or the name of a key."""

from collections.abc import Iterable, Mapping

#: Each word for a unit, with its size in the unit that railrig uses.
Units = Mapping[str, float]

_MILE_M, _FOOT_M = 1609.344, 0.3048
CHAIN_M = 66 * _FOOT_M


def _sized(sizes: Mapping[float, str]) -> Units:
    return {word: size for size, words in sizes.items() for word in words.split()}


LENGTH = _sized(
    {
        1: "m metre metres meter meters",
        1000: "km kilometre kilometres kilometer kilometers",
        0.001: "mm",
        0.01: "cm",
        _MILE_M: "mi mile miles",
        CHAIN_M: "ch chains",
        3 * _FOOT_M: "yd yards",
        _FOOT_M: "ft feet",
    }
)
SPEED = _sized({1: "kmh kph kmph kmhr", _MILE_M / 1000: "mph", 3.6: "mps ms"})
GRADIENT = _sized({1: "permille permil promille mmm mkm", 10: "percent pct"})
TIME = _sized({1: "s sec secs seconds", 0.001: "ms", 60: "min mins minutes", 3600: "h hours"})

#: Words that the keys for one quantity have or leave out: `speed_mph` is meant for `kmh`.
_FILLERS = ("speed", "limit", "gradient", "slope")


def in_our_unit(key: str, value: object, known: Iterable[str]) -> str | None:
    """For a key that differs from a known one in its unit: how to write that one instead."""
    stem, unit = _divided(key)
    for other in known:
        its_stem, its_unit = _divided(other)
        for units in (LENGTH, SPEED, GRADIENT, TIME) if stem == its_stem else ():
            if unit in units and its_unit in units:
                factor = units[unit] / units[its_unit]
                if isinstance(value, int | float) and abs(value) < 1e100:
                    return f"write {other} = {factor * value:.10g}"
                return f"write {other}, with each value times {factor:.10g}"
    return None


def other_unit(key: str, other: str) -> str:
    """A warning to end a message, if one key is suggested for another that has a different unit."""
    (_, unit), (_, its_unit) = _divided(key), _divided(other)
    for units in (LENGTH, SPEED, GRADIENT, TIME):
        if unit in units and its_unit in units and units[unit] != units[its_unit]:
            return f" Mind its unit: 1 {unit} is {units[unit] / units[its_unit]:.10g} {its_unit}."
    return ""


def _divided(key: str) -> tuple[list[str], str]:
    *stem, unit = key.lower().split("_")
    return [word for word in stem if word not in _FILLERS], unit
