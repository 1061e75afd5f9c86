"""Bench set-up and diagnostics: the machine, its ports, its boards and their wiring."""

from hil._bench_setup.doctor import examine
from hil._bench_setup.wiring import wires

__all__ = ["examine", "wires"]
