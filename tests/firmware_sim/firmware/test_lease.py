"""The time for which a command holds, at its edges."""

import pytest

from tests.firmware_sim.firmware.cores import load

WATCHDOG_US = 16_000


@pytest.fixture(scope="module")
def core(tmp_path_factory):
    return load(tmp_path_factory.mktemp("lease"), "firmware_sim/_firmware/lease")


def test_it_ends_early_enough_for_the_watchdog_to_act_by_500_ms(core):
    ffi, lib = core
    lease = ffi.new("lease *")
    assert lib.lease_renew(lease, 0, 0)
    assert lib.lease_expires(lease, 500_000 - WATCHDOG_US)


def test_a_command_is_taken_after_a_silence_of_over_half_the_clocks_range(core):
    ffi, lib = core
    lease, later_us = ffi.new("lease *"), 2**31 + 1_000_000
    assert lib.lease_renew(lease, 0, 0)
    assert lib.lease_expires(lease, 500_000)
    assert lib.lease_renew(lease, later_us, later_us)
