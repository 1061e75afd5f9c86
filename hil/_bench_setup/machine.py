"""What the doctor can tell of a machine and its ports without opening any."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from statistics import median

from serial.tools.list_ports import comports

from firmware_sim._emulator import build_harness
from hal._ports import RigError
from hal._program import Pacer
from hil._bench_setup.findings import Finding

_JITTER_PERIOD_S = 0.01
_JITTER_CYCLES = 200

#: A stimulus board has about 100 ms of motion queued.
_TOO_LATE_S = 0.05


class Machine:
    """`root` is where /proc and /sys are found."""

    def __init__(self, root: Path = Path("/")) -> None:
        self._root = root

    def tools(self) -> Iterator[Finding]:
        """None of these is needed on the loopback rig."""
        for tool, packages in (("avr-gcc", "gcc-avr avr-libc"), ("avrdude", "avrdude")):
            found = shutil.which(tool)
            yield Finding(
                "ok" if found else "note", tool, found or f"missing: apt install {packages}"
            )
        try:
            build_harness()
        except RigError as error:
            yield Finding("note", "simavr", str(error))
        else:
            yield Finding("ok", "simavr", "the emulator builds")

    def usb_ports(self) -> Iterator[Finding]:
        """Each with the name by which a rig file finds it again."""
        ports = [port for port in comports() if port.vid is not None]
        for port in ports:
            name = f"usb:{port.serial_number}" if port.serial_number else "its /dev/serial/by-path"
            yield Finding("ok", port.device, f"{port.description}; name it by {name}")
        if not ports:
            yield Finding("note", "ports", "no USB serial port is plugged in")

    def jitter(self) -> Finding:
        """How late an empty loop wakes."""
        pacer, lates_s = Pacer(_JITTER_PERIOD_S), []
        for _ in range(_JITTER_CYCLES):
            pacer.wait()
            lates_s.append(pacer.late_s)
        text = f"late by {1000 * median(lates_s):.2f} ms, at worst {1000 * max(lates_s):.1f} ms"
        if max(lates_s) > _TOO_LATE_S:
            return Finding("note", "cycle jitter", f"{text}; free the machine, or set `priority`")
        return Finding("ok", "cycle jitter", text)

    def port(self, name: str) -> Iterator[Finding]:
        """The traps that come with a device's name, and who else may be using it."""
        device = Path(name).resolve()
        if device != Path(name).absolute():
            yield Finding("ok", name, f"points to {device}")
        model = self._read("proc/device-tree/model")
        if "Raspberry Pi 5" in model and device.name == "ttyAMA10":
            yield Finding(
                "note", name, "is the Pi 5's debug header; pins 8 and 10 are /dev/ttyAMA0"
            )
        if "Raspberry Pi" in model and device.name == "ttyS0":
            remedy = "dtoverlay=disable-bt puts the full UART on these pins"
            yield Finding(
                "note", name, f"is the mini-UART, which drifts with the core clock; {remedy}"
            )
        consoles = re.findall(r"console=(\w+)", self._read("proc/cmdline"))
        if {device.name, Path(name).name} & set(consoles):
            yield Finding("FAIL", name, "has a login console; turn it off with raspi-config")
        latency = self._read(f"sys/class/tty/{device.name}/device/latency_timer").strip()
        if latency not in ("", "1"):
            yield Finding(
                "note", name, f"its adapter holds bytes for {latency} ms until it is opened"
            )
        for process, command, holds in self._processes(device):
            if holds and not device.is_relative_to("/dev/pts"):  # a pty's owner holds it too
                yield Finding("FAIL", name, f"is open in {command}, process {process}")
            elif command == "ModemManager" and device.name.startswith(("ttyACM", "ttyUSB")):
                yield Finding("note", name, "ModemManager may write to it; install the udev rule")

    def _processes(self, device: Path) -> Iterator[tuple[str, str, bool]]:
        for folder in (self._root / "proc").glob("[0-9]*"):
            if folder.name != str(os.getpid()):
                holds = False
                with suppress(OSError):
                    holds = any(link.readlink() == device for link in (folder / "fd").iterdir())
                yield folder.name, self._read(f"proc/{folder.name}/comm").strip(), holds

    def _read(self, name: str) -> str:
        try:
            return (self._root / name).read_text(errors="replace")
        except OSError:
            return ""
