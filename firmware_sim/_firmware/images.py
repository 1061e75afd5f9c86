"""Builds the firmware's images for the ATmega328P."""

from dataclasses import dataclass
from pathlib import Path

from firmware_sim import _toolchain as toolchain
from hal.serial import Identity, Role

#: What is left beside the largest Arduino bootloader, and the whole of the RAM.
FLASH_BYTES = 30_720
RAM_BYTES = 2048

_PACKAGES = "gcc-avr avr-libc"
_FLAGS = ("-mmcu=atmega328p", "-DF_CPU=16000000UL", "-std=gnu11", "-O2", "-flto", "-I.")
_COMMON = ("hal/serial/frame", "hal/serial/identity", "firmware_sim/_firmware/avr/board")
_OWN = {
    Role.ONBOARD: ("avr/onboard", "io_core", "lease", "shift_line", "../../hal/serial/board_wire"),
    Role.WAYSIDE: ("avr/wayside", "lines_core", "lease"),
    Role.STIMULUS: ("avr/stimulus", "player", "shift_line"),
}


@dataclass(frozen=True)
class Image:
    """One role's firmware, built."""

    hex: Path
    binary: Path
    flash_bytes: int
    #: Of variables. The stack comes on top.
    ram_bytes: int
    warnings: str

    @property
    def sizes(self) -> str:
        """What it takes of the chip, in two lines."""
        return (
            f"flash: {self.flash_bytes} of {FLASH_BYTES} bytes\n"
            f"RAM: {self.ram_bytes} of {RAM_BYTES} bytes, and the stack"
        )


def build_id() -> int:
    """What the firmware of this railrig gives as its build in the handshake."""
    folders = (toolchain.ROOT / "hal/serial", toolchain.ROOT / "firmware_sim/_firmware")
    sources = sorted(file for folder in folders for file in folder.rglob("*.[ch]"))
    return int(toolchain.digest(sources, *_FLAGS)[:8], 16)


def is_own_build(identity: Identity) -> bool:
    """Whether a board runs the firmware of this railrig."""
    return identity == Identity(identity.role, build=build_id())


def build_image(role: Role) -> Image:
    """The image for a role, from the cache if it is there."""
    compiler = toolchain.need("avr-gcc", _PACKAGES)
    build = build_id()

    def make(folder: Path) -> None:
        elf = folder / "image.elf"
        modules = [*_COMMON, *(f"firmware_sim/_firmware/{module}" for module in _OWN[role])]
        flags = [*_FLAGS, *toolchain.WARNINGS, f"-DFIRMWARE_BUILD={build:#x}UL"]
        command = [compiler, *flags, *(f"{module}.c" for module in modules), "-o", str(elf)]
        (folder / "warnings").write_text(toolchain.run(command, _PACKAGES), encoding="utf-8")
        copy = toolchain.need("avr-objcopy", _PACKAGES)
        for form, name in (("ihex", "image.hex"), ("binary", "image.bin")):
            toolchain.run(
                [copy, "-O", form, "-j", ".text", "-j", ".data", elf, folder / name], _PACKAGES
            )
        sizes = toolchain.run([toolchain.need("avr-size", _PACKAGES), elf], _PACKAGES)
        (folder / "sizes").write_text(sizes.splitlines()[-1], encoding="utf-8")

    folder = toolchain.cached(f"{role.name.lower()}-{build:08x}", make)
    text, data, zeroed = map(int, (folder / "sizes").read_text(encoding="utf-8").split()[:3])
    warnings = (folder / "warnings").read_text(encoding="utf-8")
    return Image(folder / "image.hex", folder / "image.bin", text + data, data + zeroed, warnings)
