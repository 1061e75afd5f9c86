"""Conversions between the units of files (m, s, km/h) and of controllers (mm, ms)."""

__all__ = ["GRAVITY_MPS2", "KMH_PER_MPS", "micro", "milli", "mm_s"]

GRAVITY_MPS2 = 9.80665
KMH_PER_MPS = 3.6


def milli(value: float) -> int:
    """Metres as millimetres, or seconds as milliseconds."""
    return round(value * 1000)


def micro(value: float) -> int:
    """Metres as micrometres, or a ratio as parts per million."""
    return round(value * 1_000_000)


def mm_s(kmh: float) -> int:
    """A speed limit in mm/s, rounded down."""
    return int(kmh * 1000 / KMH_PER_MPS)
