"""A built copy of the repository, in which one file at a time is changed."""

import hashlib
import os
import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from checks.tools import CheckError, run
from checks.vital.tree import NOT_SOURCE

#: With no link-time optimization, a changed file costs one compilation and one quick link.
_FLAGS = "-O1 -g0 -fno-lto -MMD"

#: C with one of these has no defined meaning, so it is no mutant.
_ERRORS = (
    *("implicit-function-declaration", "return-type", "uninitialized", "maybe-uninitialized"),
    *("div-by-zero", "int-conversion", "incompatible-pointer-types"),
)

Command = list[str]


class Tree:
    """It is built once by `setup.py`, whose compiler commands are noted and then repeated."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._log = folder / "build" / "commands"

    def fill(self, root: Path) -> None:
        """Copy the sources, and so undo an interrupted mutant. Build only if the C has changed."""
        built = self.folder / "build" / "digest"
        for entry in self.folder.glob("[!.]*"):
            if entry != built.parent:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
        shutil.copytree(root, self.folder, ignore=NOT_SOURCE, dirs_exist_ok=True)
        digest = self.digest("*.[ch]", "native_build.py")
        if not built.exists() or built.read_text() != digest:
            self._build()
            built.write_text(digest)
        for link in self._links:
            library = self.folder / _output(link)
            package = library.parent.name
            (self.folder / package / library.name).symlink_to(library)

    def digest(self, *patterns: str) -> str:
        """A hash of the product's and the tests' files that match."""
        files = sorted(file for pattern in patterns for file in self.folder.rglob(pattern))
        sources = [
            file
            for file in files
            if file.relative_to(self.folder).parts[0] not in ("build", "checks")
        ]
        return hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()

    def read(self, file: str) -> str:
        """A file's text."""
        return (self.folder / file).read_text(encoding="utf-8")

    @contextmanager
    def written(self, file: str, source: str) -> Iterator[None]:
        """Meanwhile a file has this text."""
        path, sound = self.folder / file, self.read(file)
        try:
            _rewrite(path, source)
            yield
        finally:
            _rewrite(path, sound)

    @contextmanager
    def changed(self, file: str, source: str) -> Iterator[None]:
        """Meanwhile a file has this text, and the extensions are built from it."""
        with self.written(file, source), self.rebuilt([file]):
            yield

    @contextmanager
    def rebuilt(self, files: Sequence[str], flags: Sequence[str] = ()) -> Iterator[None]:
        """Meanwhile all that is made from these files is made anew, with more flags."""
        compilations = self._compilations(files)
        objects = {_output(command) for command in compilations}
        links = [link for link in self._links if objects.intersection(link)]
        with self._restoring(compilations + links):
            for command in compilations + links:
                run([*command, *flags], self.folder)
            yield

    def changes_object_code(self, file: str, source: str) -> bool:
        """Whether some C compiles, and to other code than the file's own."""
        compilations = self._compilations([file])
        with self.written(file, source), self._restoring(compilations) as sound:
            try:
                for command in compilations:
                    run([*command, *(f"-Werror={name}" for name in _ERRORS)], self.folder)
            except CheckError:
                return False
            return any(product.read_bytes() != code for product, code in sound.items())

    def _build(self) -> None:
        shutil.rmtree(self._log.parent, ignore_errors=True)
        self._log.parent.mkdir()
        compiler = self._log.with_name("cc")
        note = f'echo gcc "$@" {_FLAGS} >> {shlex.quote(str(self._log))}'
        compiler.write_text(f'#!/bin/sh\n{note}\nexec gcc "$@" {_FLAGS}\n')
        compiler.chmod(0o755)
        environment = {"CC": shlex.quote(str(compiler))}
        environment["LDSHARED"] = f"{environment['CC']} -shared"
        run([sys.executable, "setup.py", "-q", "build_ext"], self.folder, environment)

    @cached_property
    def _commands(self) -> list[Command]:
        """The last that made each product. The compiler's own trials are not among them."""
        commands = [line.split() for line in self._log.read_text().splitlines()]
        made = {_output(command): command for command in commands if "-o" in command}
        return [command for product, command in made.items() if product.startswith("build/")]

    @property
    def _links(self) -> list[Command]:
        return [command for command in self._commands if "-shared" in command]

    def _compilations(self, files: Sequence[str]) -> list[Command]:
        return [
            command
            for command in self._commands
            if "-c" in command
            and set(files).intersection(self.read(_output(command)[:-1] + "d").split())
        ]

    @contextmanager
    def _restoring(self, commands: Sequence[Command]) -> Iterator[dict[Path, bytes]]:
        """If this process is killed meanwhile, the missing digest has the next one build anew."""
        products = [self.folder / _output(command) for command in commands]
        sound = {product: product.read_bytes() for product in products}
        built = self._log.with_name("digest")
        aside = built.rename(built.with_suffix(".aside"))
        try:
            yield sound
        finally:
            for product, code in sound.items():
                product.write_bytes(code)
            aside.rename(built)


def _output(command: Command) -> str:
    return command[command.index("-o") + 1]


def _rewrite(file: Path, text: str) -> None:
    """Python and mypy see a change by a file's size and second, which may both be the same."""
    later_s = file.stat().st_mtime + 1
    file.write_text(text, encoding="utf-8")
    os.utime(file, (later_s, later_s))
