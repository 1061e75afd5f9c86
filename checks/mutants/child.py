"""Runs a job on a tree's code in a fork of this process, where it is free to crash or to hang.

This process imports the libraries once, and never the product, which each child imports anew.
"""

import importlib
import json
import os
import resource
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any, NamedTuple

from checks.tools import ROOT, CheckError

_LIBRARIES = (
    *("cffi", "click", "cryptography.hazmat.primitives.ciphers.aead", "hypothesis.stateful"),
    *("msgpack", "numpy", "pydantic.main", "pytest", "sqlite3"),
)

_MOST_BYTES = 4 << 30

#: A job that waits, and so uses no processor time, is ended after this many times its limit.
_WAITING_FACTOR = 10


class Fate(StrEnum):
    """What a judge made of a mutant."""

    FAILED = "failed"
    CRASHED = "crashed"
    TIMED_OUT = "timed out"
    SURVIVED = "survived"


class Verdict(NamedTuple):
    """`by` is the case or the test at which it ended."""

    fate: Fate
    by: str = ""
    detail: Any = ""


#: A job calls it before each step, with the step's name and its limit in processor seconds.
Begin = Callable[[str, float], None]


def judge_in_child(folder: Path, job: Callable[[Begin], Verdict]) -> Verdict:
    """The job's own verdict, or else how it ended and at which step."""
    for library in _LIBRARIES:
        importlib.import_module(library)
    with TemporaryFile("w+", buffering=1) as notes, TemporaryDirectory() as scratch:
        if (child := os.fork()) == 0:
            try:
                _enter(folder, scratch)
                _work(job, lambda verdict: print(json.dumps(verdict), file=notes))
            finally:
                os._exit(0)
        try:
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child, signal.SIGKILL)
        notes.seek(0)
        fate, by, detail = json.loads(notes.readlines()[-1])
    if -status in (signal.SIGPROF, signal.SIGALRM):
        return Verdict(Fate.TIMED_OUT, by)
    return Verdict(Fate(fate), by, detail)


def ask_child(folder: Path, job: Callable[[Begin], Verdict]) -> Any:
    """The detail of a job on the sound code, which must survive it."""
    fate, by, detail = judge_in_child(folder, job)
    if fate is not Fate.SURVIVED:
        raise CheckError(f"with no mutant, {by} {fate}: {detail}")
    return detail


def _enter(folder: Path, scratch: str) -> None:
    os.setpgid(0, 0)
    os.chdir(folder)
    sys.path.insert(0, str(folder))
    sys.dont_write_bytecode = False
    packages = {file.parent.name for file in folder.glob("*/__init__.py")} - {"checks"}
    for name in [name for name in sys.modules if name.partition(".")[0] in {*packages, "tests"}]:
        del sys.modules[name]
    os.environ.update(PYTHONPATH=str(folder), PYTEST_ADDOPTS="", TMPDIR=scratch)
    os.environ.setdefault("RAILRIG_SHARED", str(ROOT.parent / "shared"))
    sys.modules["tempfile"].__dict__["tempdir"] = scratch
    for descriptor in range(3):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_BYTES, _MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _work(job: Callable[[Begin], Verdict], note: Callable[[Verdict], None]) -> None:
    """Each step is noted as a crash beforehand, which it is if no note follows."""
    step = ""

    def begin(name: str, limit_s: float) -> None:
        nonlocal step
        step = name
        note(Verdict(Fate.CRASHED, step, "the process ended"))
        signal.setitimer(signal.ITIMER_PROF, limit_s)
        signal.setitimer(signal.ITIMER_REAL, limit_s * _WAITING_FACTOR)

    begin("the start", 60)
    try:
        note(job(begin))
    except Exception as error:
        note(Verdict(Fate.CRASHED, step, traceback.format_exception_only(error)[-1].strip()))
