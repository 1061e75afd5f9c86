"""The path ahead of a train, for a railway on which routes differ. See docs/protocol.md."""

from dataclasses import astuple, dataclass
from functools import cached_property, lru_cache
from itertools import islice, pairwise
from struct import Struct

from hal.radio._packets import packed
from railway import InputError
from railway._track import MAX_KMH, MAX_PERMILLE

#: Of all its lists together.
MAX_PATH_ENTRIES = 400

_HEAD = Struct("<ii6H")
_ENTRY = Struct("<ii")
_PATHS_KEPT = 1024

Entries = tuple[tuple[int, int], ...]


@dataclass(frozen=True, kw_only=True)
class PathAhead:
    """All that a train meets, from behind its rear to its stop limit or further."""

    from_mm: int
    to_mm: int
    #: From each distance on: the speed limit in 0.01 km/h, and the rise in 0.001 ‰.
    limits: Entries
    gradients: Entries
    #: The id and the distance of each.
    balises: Entries = ()
    #: The number of a stop in its trip, from 0, and the mark. The last may lie beyond `to_mm`.
    stops: Entries = ()
    #: From where to where a stop limit comes through the track, and where only at balises.
    fixed_blocks: Entries = ()
    balise_signals: Entries = ()

    def encode(self) -> bytes:
        """Its part of a payload."""
        return self._bytes

    @cached_property
    def _bytes(self) -> bytes:
        from_mm, to_mm, *lists = astuple(self)
        if sum(map(len, lists)) > MAX_PATH_ENTRIES:
            raise InputError("", "PathAhead", f"takes at most {MAX_PATH_ENTRIES} entries")
        entries = (packed(_ENTRY, self, *entry) for each in lists for entry in each)
        return packed(_HEAD, self, from_mm, to_mm, *map(len, lists)) + b"".join(entries)


@lru_cache(_PATHS_KEPT)
def decode_path(data: bytes) -> PathAhead | None:
    """None unless the bytes are just one path, and that makes sense."""
    if len(data) < _HEAD.size:
        return None
    from_mm, to_mm, *counts = _HEAD.unpack_from(data)
    if sum(counts) > MAX_PATH_ENTRIES or len(data) != _HEAD.size + sum(counts) * _ENTRY.size:
        return None
    entries = _ENTRY.iter_unpack(data[_HEAD.size :])
    limits, gradients, balises, stops, blocks, signals = (tuple(islice(entries, n)) for n in counts)
    is_sound = (
        _are_steps(limits, from_mm, to_mm, 100, 100 * MAX_KMH)
        and _are_steps(gradients, from_mm, to_mm, -1000 * MAX_PERMILLE, 1000 * MAX_PERMILLE)
        and all(from_mm <= at_mm <= to_mm for _, at_mm in balises)
        and all(number >= 0 and at_mm >= 0 for number, at_mm in stops)
    )
    if from_mm < 0 or not is_sound:
        return None
    return PathAhead(
        from_mm=from_mm,
        to_mm=to_mm,
        limits=limits,
        gradients=gradients,
        balises=balises,
        stops=stops,
        fixed_blocks=blocks,
        balise_signals=signals,
    )


def _are_steps(steps: Entries, from_mm: int, to_mm: int, least: int, most: int) -> bool:
    starts_mm = [at_mm for at_mm, _ in steps]
    return (
        starts_mm[:1] == [from_mm]
        and all(first < second for first, second in pairwise([*starts_mm, to_mm + 1]))
        and all(least <= value <= most for _, value in steps)
    )
