"""Builds the three C extensions through cffi. setup.py names them; nothing imports this later."""

import os
import re
import sysconfig
from pathlib import Path

from cffi import FFI

_ROOT = Path(__file__).resolve().parent

# Fused multiply-adds would make a run differ from one processor to another.
_FLAGS = ["-std=c11", "-O3", "-ffp-contract=off", "-fvisibility=hidden"]

# The hot paths cross many small files. Other compilers need more tools to inline across them.
if "gcc" in os.environ.get("CC", sysconfig.get_config_var("CC")):
    _FLAGS.append("-flto")

# What cffi cannot parse: every directive but a constant's definition.
_DIRECTIVE = re.compile(r"^#(?!define \w+ \d).*$", re.MULTILINE)

_WIRE = ["hal/serial/frame", "hal/serial/board_wire", "hal/serial/identity"]
_HOST = ["hal/serial/kinds", "hal/serial/board_link", "hal/serial/frames"]


def _extension(package: str, modules: list[str], hal: FFI | None = None) -> FFI:
    """Each module is a header, which Python sees whole, and the C file of its name, if any."""
    builder = FFI()
    if hal:
        builder.include(hal)
    for module in modules:
        builder.cdef(_DIRECTIVE.sub("", (_ROOT / f"{module}.h").read_text(encoding="utf-8")))
    linked = [*_WIRE, *modules] if hal else modules
    headers = [*_HOST, *modules]
    builder.set_source(
        f"{package}._native",
        "".join(f'#include "{module}.h"\n' for module in headers),
        sources=[f"{module}.c" for module in linked if (_ROOT / f"{module}.c").exists()],
        depends=[
            str(header.relative_to(_ROOT))
            for folder in {"hal", package}
            for header in (_ROOT / folder).rglob("*.h")
        ],
        include_dirs=["."],
        libraries=["m"],
        extra_compile_args=_FLAGS,
        extra_link_args=_FLAGS,
    )
    return builder


hal = _extension("hal", [*_WIRE, *_HOST])

onboard = _extension(
    "onboard",
    [
        "onboard/span",
        "onboard/estimate",
        "onboard/odometry/polyline",
        "onboard/odometry/actuator",
        "onboard/odometry/effort",
        "onboard/odometry/tacho",
        "onboard/odometry/grip",
        "onboard/odometry/creep",
        "onboard/odometry/wheel",
        "onboard/odometry/hindsight",
        "onboard/odometry/guarantee",
        "onboard/odometry/standstill",
        "onboard/odometry/response",
        "onboard/odometry/position",
        "onboard/odometry/travel",
        "onboard/odometry/odometry",
        "onboard/odometry/publish",
        "onboard/protection/curve",
        "onboard/protection/hill",
        "onboard/protection/crawl",
        "onboard/protection/pattern",
        "onboard/_driving/run",
        "onboard/_driving/stop",
        "onboard/_driving/ato",
    ],
    hal,
)

firmware_sim = _extension(
    "firmware_sim",
    [
        "firmware_sim/_firmware/lease",
        "firmware_sim/_firmware/io_core",
        "firmware_sim/_firmware/host_port",
        "firmware_sim/_firmware/lines_core",
        "firmware_sim/_firmware/host_lines",
        "firmware_sim/_plant/adhesion",
        "firmware_sim/_plant/equipment",
        "firmware_sim/_plant/motion",
        "firmware_sim/_plant/sensors",
        "firmware_sim/_plant/fleet",
    ],
    hal,
)
