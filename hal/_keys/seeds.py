"""The fresh values that a program's handshakes need."""

from collections.abc import Callable
from itertools import count

from hal.radio._session import derive

#: Gives that many bytes that it has never given before.
Entropy = Callable[[int], bytes]

#: Outside simulation, a program takes this many from `os.urandom` each time that it starts.
SEED_BYTES = 32


def fresh_values(seed: bytes) -> Entropy:
    """All come of one seed, so that a replay needs no more than that."""
    numbers = count()
    return lambda size: derive(seed, next(numbers).to_bytes(8, "little"), b"fresh", 0)[:size]
