"""`railrig conform --rig`, in emulation: on our firmware, and on firmware with one flaw."""

import shutil

import pytest

from tests.realtime.conftest import emulator
from tests.runs import ROOT, railrig, toml

CORE, LEASE = "firmware_sim/_firmware/io_core.c", "firmware_sim/_firmware/lease.c"

#: The case that must fail alone; and the file, the text and what replaces it.
FLAWS = {
    "rolling-back": ("firmware_sim/_firmware/quadrature.h", "(uint32_t)edges;", "1U;"),
    "latch": (CORE, "= core->latched[0];", "= core->sensor[0].count;"),
    "no-traction-against-brake": (CORE, "command.outputs.traction = 0U;", ""),
    "timeout": (
        LEASE,
        "!is_fresh(self->answered_us, now_us)",
        "(wrap_since(now_us, self->answered_us) > 550000)",
    ),
    "damaged-command": ("hal/serial/frame.c", "crc32(body, checked) ==", "0U !="),
    "late-command": (
        CORE,
        "lease_renew(&core->command, command.answers_us,",
        "lease_renew(&core->command, core->status.time_us,",
    ),
}


def conform(write, ports):
    return railrig("conform", "--rig", write(toml({"train": [{"id": "T", **ports}]})))


def test_our_own_board_conforms(write, emulated_ports):
    result = conform(write, emulated_ports)
    last = result.stdout.splitlines()[-1]
    assert (result.exit_code, last) == (0, "12 of 12 cases pass"), result.stdout


@pytest.mark.parametrize("case", FLAWS)
def test_a_flawed_board_fails_the_case_for_its_flaw(case, avr_toolchain, write, tmp_path):
    tree = tmp_path / "tree"
    for package in ("hal", "firmware_sim"):
        shutil.copytree(ROOT / package, tree / package)
    file, right, wrong = FLAWS[case]
    source = (tree / file).read_text()
    assert source.count(right) == 1
    (tree / file).write_text(source.replace(right, wrong))
    with emulator(tree) as ports:
        result = conform(write, ports)
    failed = [line for line in result.stdout.splitlines() if line.startswith("FAIL")]
    assert (result.exit_code, len(failed)) == (1, 1), result.stdout
    assert f"/{case}" in failed[0]
