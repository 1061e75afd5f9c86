"""The extensions, built for a Raspberry Pi's processor and run in emulation."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
import serial

import native_build
from hal._boards import BoardLink
from tests.aarch64 import vital
from tests.runs import ROOT, fault, line, run, scenario, train, unavailable

SYSROOT = Path(os.environ.get("RAILRIG_AARCH64_ROOT", ROOT / "build/aarch64"))
PACKAGES = ("railway", "hal", "onboard", "firmware_sim")


def cross_build(site, python):
    for pure in (serial, click):
        (site / pure.__name__).symlink_to(pure.__path__[0])
    for package in PACKAGES:
        shutil.copytree(
            ROOT / package, site / package, ignore=shutil.ignore_patterns("*.so", "*.pyc")
        )
    for builder in (native_build.hal, native_build.onboard, native_build.firmware_sim):
        name, _, _, options = builder._assigned_source
        target = site / name.replace(".", "/")
        builder.emit_c_code(f"{target}.c")
        includes = [
            f"-I{SYSROOT}/usr/include/{python.name}",
            f"-idirafter{SYSROOT}/usr/include",
            "-I.",
        ]
        compiler = [
            "aarch64-linux-gnu-gcc",
            "-shared",
            "-fPIC",
            *options["extra_compile_args"],
            *includes,
        ]
        subprocess.run(
            [*compiler, f"{target}.c", *options["sources"], "-lm", "-o", f"{target}.so"],
            cwd=ROOT,
            check=True,
        )


def record_statuses(monkeypatch):
    heard, receive = [], BoardLink.receive
    monkeypatch.setattr(
        BoardLink, "receive", lambda self, data: heard.append(data) or receive(self, data)
    )
    faults = [
        fault("wheel_slip", fraction=0.4, at_s=3, for_s=5),
        fault("wheel_slide", fraction=0.3, at_s=70, for_s=4),
        fault("sensor_dead", sensor=2, at_s=100),
        fault("serial_noise", probability=0.002),
        fault("serial_cut", at_s=130, for_s=5),
        fault("wheel_wear", diameter_mm=840),
    ]
    run(
        scenario(line(3000, vital.LIMITS, vital.GRADIENTS), [train(driver="reckless")], faults, 300)
    )
    return "\n".join(data.hex() for data in heard)


@pytest.mark.long
def test_the_vital_c_gives_the_same_outputs_on_aarch64(tmp_path, monkeypatch):
    python = next(SYSROOT.glob("usr/bin/python3.*[0-9]"), None)
    if not (python and shutil.which("qemu-aarch64") and shutil.which("aarch64-linux-gnu-gcc")):
        unavailable("it needs gcc-aarch64-linux-gnu, qemu-user, and .ci/fetch-aarch64")
    cross_build(tmp_path, python)
    (tmp_path / "vectors").write_text(record_statuses(monkeypatch))

    def outputs(*interpreter, **environment):
        command = [*interpreter, vital.__file__, tmp_path / "vectors"]
        return subprocess.check_output(command, env=environment, text=True).splitlines()

    here = outputs(sys.executable, PYTHONPATH=str(ROOT))
    emulator = (shutil.which("qemu-aarch64"), "-L", SYSROOT, python)
    there = outputs(*emulator, PYTHONPATH=str(tmp_path), PYTHONHOME=f"{SYSROOT}/usr")
    assert there[0] == "aarch64"
    assert len(set(here)) > 2000
    assert there[1:] == here[1:]
