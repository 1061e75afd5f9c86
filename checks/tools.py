"""Runs the compilers, analysers and tests on which the checks rest."""

import os
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

_TIMEOUT_S = 900
_SHOWN_CHARACTERS = 12_000


class CheckError(Exception):
    """A check does not hold, or could not be made. The message says where."""


def run(command: Sequence[str], folder: Path, environment: Mapping[str, str] | None = None) -> str:
    """All that a command prints. It must succeed."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            # Frama-C takes its folder from PWD.
            env={**os.environ, "PWD": str(folder), **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=_TIMEOUT_S,
        )
    except FileNotFoundError:
        raise CheckError(f"{command[0]} is not installed: see docs/testing.md") from None
    except subprocess.TimeoutExpired:
        raise CheckError(f"{command[0]} did not end within {_TIMEOUT_S} s") from None
    if done.returncode != 0:
        ending = done.stdout[-_SHOWN_CHARACTERS:]
        raise CheckError(f"{command[0]} ended with status {done.returncode}:\n{ending}")
    return done.stdout
