import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

_SEEDED = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.register_profile("quick", _SEEDED, max_examples=150)
settings.register_profile("long", _SEEDED, max_examples=5000)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """The public data and acceptance scenarios, which are not part of the repository."""
    folder = Path(os.environ.get("RAILRIG_SHARED", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        reason = f"the public data is not at {folder}; RAILRIG_SHARED names its folder"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file of the test's own, and returns its path."""

    def write(content, name="scenario.toml"):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return file

    return write
