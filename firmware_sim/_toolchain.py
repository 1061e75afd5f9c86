"""Runs the compilers that a user has installed, and keeps what they build in the user's cache."""

import os
import shutil
import subprocess
from collections.abc import Callable, Sequence
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from hal._ports import RigError

#: The folder that holds the packages. The C sources are installed with them.
ROOT = Path(__file__).resolve().parents[1]

WARNINGS = ("-Wall", "-Wextra", "-Wconversion")


def need(tool: str, packages: str) -> str:
    """The path of a tool, or a message that names what to install."""
    if found := shutil.which(tool):
        return found
    raise missing(tool, packages)


def missing(what: str, packages: str) -> RigError:
    """The error for a part of the toolchain that is not there."""
    return RigError(
        f"{what} is not installed; on Debian or Raspberry Pi OS: apt install {packages}"
    )


def run(command: Sequence[str | Path], packages: str) -> str:
    """Run a compiler from the packages' folder. Returns all that it printed."""
    result = subprocess.run(
        command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False
    )
    if result.returncode != 0:
        lines = result.stdout.splitlines()
        first = next((line for line in lines if "error" in line), result.stdout.strip())
        raise missing(f"the build stops at «{first}»; a part of the toolchain", packages)
    return result.stdout


def digest(files: Sequence[Path], *words: str) -> str:
    """A hash of some sources, and of the words that say how they are built."""
    parts = [*(file.read_bytes() for file in files), *(word.encode() for word in words)]
    return sha256(b"\0".join(parts)).hexdigest()


def cached(name: str, build: Callable[[Path], None]) -> Path:
    """The cache's folder of that name. If it is not there, `build` fills it first."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "railrig"
    folder = cache / name
    if not folder.is_dir():
        cache.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=cache) as scratch:
            draft = Path(scratch) / name
            draft.mkdir()
            build(draft)
            try:
                draft.rename(folder)
            except OSError:
                if not folder.is_dir():  # or else another process has built it meanwhile
                    raise
    return folder
