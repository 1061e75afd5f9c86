"""`python -m firmware_sim._emulator FOLDER` serves a pair of boards until it is ended."""

import signal
import sys
from contextlib import suppress
from pathlib import Path

from firmware_sim._emulator.server import serve

signal.signal(signal.SIGTERM, signal.default_int_handler)
with suppress(KeyboardInterrupt):
    serve(Path(sys.argv[1]))
