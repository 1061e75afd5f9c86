"""Builds the firmware cores that only the AVR images link, for tests to call."""

import os
import re
import shlex
import subprocess
from pathlib import Path

from cffi import FFI

from tests.runs import ROOT

DIRECTIVE = re.compile(r"^#(?!define \w+ \d).*$", re.MULTILINE)


def load(folder, *modules):
    """Each module is a header and its C file."""
    headers = "".join((ROOT / f"{module}.h").read_text(encoding="utf-8") for module in modules)
    return build(folder, DIRECTIVE.sub("", headers), [f"{module}.c" for module in modules])


def build(folder, declarations, sources):
    """Returns cffi's `ffi` and `lib`. `CC` names the compiler, which may instrument the code."""
    compiler = shlex.split(os.environ.get("CC", "cc"))
    objects = [folder / f"{Path(source).stem}.o" for source in sources]
    for source, target in zip(sources, objects, strict=True):
        options = ["-std=c11", "-fPIC", "-I.", "-c", source, "-o", target]
        subprocess.run([*compiler, *options], cwd=ROOT, check=True)
    library = folder / "cores.so"
    subprocess.run([*compiler, "-shared", *objects, "-o", library], check=True)
    ffi = FFI()
    ffi.cdef(declarations)
    return ffi, ffi.dlopen(str(library))
