import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from firmware_sim._emulator import build_harness
from firmware_sim._firmware import build_image
from hal._ports import RigError
from hal.serial import Role
from tests.runs import unavailable

_SEEDED = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.register_profile("quick", _SEEDED, max_examples=150)
settings.register_profile("long", _SEEDED, max_examples=5000)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The public data and acceptance scenarios, which are not part of the repository."""
    folder = Path(os.environ.get("RAILRIG_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        unavailable(f"the public data is not at {folder}; RAILRIG_SHARED names its folder")
    return folder


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Firmware is built afresh, and not into the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def avr_toolchain(own_cache):
    try:
        build_image(Role.ONBOARD)
        build_harness()
    except RigError as error:
        unavailable(str(error))


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file of the test's own, and returns its path."""

    def write(content, name="scenario.toml"):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return file

    return write
