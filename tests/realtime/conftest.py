import os
import signal
import subprocess
import sys
import tomllib
from contextlib import contextmanager

import pytest


@contextmanager
def emulator(tree=None):
    """With a `tree`, its firmware is built and run."""
    command = [sys.executable, "-m", "hil", "emulate"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=tree) as process:
        try:
            yield tomllib.loads(process.stdout.readline() + process.stdout.readline())
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


@pytest.fixture
def emulated_ports(avr_toolchain):
    with emulator() as ports:
        yield ports
    assert not os.path.lexists(ports["io"])
