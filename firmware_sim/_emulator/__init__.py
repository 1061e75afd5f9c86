"""The flashable images in simavr, wired pin to pin."""

from firmware_sim._emulator.harness import build_harness
from firmware_sim._emulator.process import start_emulator
from firmware_sim._emulator.server import serve

__all__ = ["build_harness", "serve", "start_emulator"]
