"""Random streams. Each source has its own, so adding one changes no other's draws."""

from random import Random


def stream(seed: int, *source: str) -> Random:
    """The stream of a named source. Text seeds are hashed with SHA-512, alike in every process."""
    return Random("\0".join([str(seed), *source]))
