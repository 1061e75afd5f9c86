"""Key files, and the seed from which a program draws its fresh values."""

from hal._keys.files import WAYSIDE_FILE, make_keys, read_keys, write_keys
from hal._keys.seeds import SEED_BYTES, Entropy, fresh_values

__all__ = [
    "SEED_BYTES",
    "WAYSIDE_FILE",
    "Entropy",
    "fresh_values",
    "make_keys",
    "read_keys",
    "write_keys",
]
