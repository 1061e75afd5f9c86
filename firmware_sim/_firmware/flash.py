"""Writes an image through an Arduino's bootloader, with avrdude."""

import subprocess
from pathlib import Path

from firmware_sim._firmware.images import Image
from firmware_sim._toolchain import need
from hal._ports import RigError
from hal._serial_ports import close_port, device_of, open_port

_BOOTLOADER_BAUD = {"uno": 115_200, "nano": 115_200, "nano-old": 57_600}


def write_image(image: Image, port: str, board: str) -> None:
    """Write it, and have avrdude verify it."""
    avrdude, baud = need("avrdude", "avrdude"), _BOOTLOADER_BAUD[board]
    close_port(open_port(port, baud))  # for a plain word on a port that is absent, barred or busy
    command = [avrdude, "-q", "-p", "atmega328p", "-c", "arduino", "-D", "-b", str(baud)]
    # The file goes by its bare name: avrdude would split a path at any colon in it.
    command += ["-P", str(Path(device_of(port)).absolute()), "-U", f"flash:w:{image.hex.name}:i"]
    result = subprocess.run(
        command, cwd=image.hex.parent, capture_output=True, text=True, errors="replace", check=False
    )
    if result.returncode != 0:
        lines = [line for line in result.stderr.splitlines() if "error" in line.lower()]
        said = lines[0] if lines else result.stderr.strip()
        raise RigError(f"{port}: «{said}»; a Nano with the old bootloader needs --board nano-old")
