"""A copy of the source tree, which can be patched, built and run in."""

import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from checks.defects.catalogue import Defect
from checks.tools import ROOT, CheckError, run

PACKAGES = ("railway", "hal", "onboard", "wayside", "firmware_sim", "hil")

_FOLDERS = (*PACKAGES, "checks", "docs", "examples", "tests")
_FILES = ("LICENSE", "README.md", "native_build.py", "pyproject.toml", "setup.cfg", "setup.py")
_PRODUCTS = shutil.ignore_patterns("*.so", "__pycache__")


@dataclass(frozen=True)
class Tree:
    """The working tree itself is only ever read."""

    folder: Path

    @classmethod
    def of_sources(cls, folder: Path) -> "Tree":
        """The working tree as it is now, with nothing built."""
        for name in _FOLDERS:
            shutil.copytree(ROOT / name, folder / name, ignore=_PRODUCTS)
        for name in _FILES:
            shutil.copy2(ROOT / name, folder)
        return cls(folder)

    def copy(self, folder: Path) -> "Tree":
        """Files keep their times, so a build redoes only the extensions that a patch touches."""
        shutil.copytree(self.folder, folder)
        return Tree(folder)

    def build(self) -> None:
        """Bring the C extensions up to date."""
        self.run("the build", sys.executable, "setup.py", "--quiet", "build_ext", "--inplace")

    def patch(self, defect: Defect, *options: str) -> None:
        """A hunk may have moved within its file. Its context must match."""
        strict = ("--strip=1", "--fuzz=0", "--forward", "--batch", "--no-backup-if-mismatch")
        self.run("the patch", "patch", *strict, *options, f"--input={defect.patch}")

    def plant(self, defect: Defect) -> None:
        """Patch a tree that has been built, and build it again if need be."""
        self.patch(defect)
        if defect.touches_c:
            before = self._extensions()
            self.build()
            if self._extensions() == before:
                raise CheckError("the patch changes no extension")

    def run(self, job: str, *command: str) -> None:
        """Run a command that has to succeed, with this tree first on Python's path."""
        try:
            run(command, self.folder, {"PYTHONPATH": str(self.folder), "PYTEST_ADDOPTS": ""})
        except CheckError as error:
            raise CheckError(f"{job} failed: {error}") from None

    def _extensions(self) -> dict[Path, bytes]:
        return {file: file.read_bytes() for file in self.folder.glob("*/_native.*.so")}
