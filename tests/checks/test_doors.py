"""The contract on doors, on a toy tree, and what each real door must say."""

import ast
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.runs import ROOT
from tests.test_api import PACKAGES

DOORS = sorted(door for name in PACKAGES for door in (ROOT / name).rglob("__init__.py"))
TOY = {
    "one/__init__.py": "",
    "one/_loose.py": "",
    "one/_room/__init__.py": "__all__ = ['listed']",
    "one/_room/listed.py": "",
    "one/_room/inner.py": "",
    "one/_room/nested/__init__.py": "",
    "one/public/__init__.py": "",
    "one/public/_inner.py": "",
    "two/__init__.py": "",
}
CONFIG = """
[importlinter]
root_packages =
    one
    two
contract_types =
    doors: checks.doors.Doors
[importlinter:contract:doors]
name = doors
type = doors
"""


def test_the_contract_finds_each_way_behind_a_door_and_nothing_else(tmp_path):
    modules = [name.removesuffix(".py").removesuffix("/__init__") for name in TOY if "one" in name]
    imports = "".join(f"import {name.replace('/', '.')}\n" for name in modules)
    for name, text in {**TOY, "one/user.py": imports, "two/user.py": imports}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "setup.cfg").write_text(CONFIG)
    result = subprocess.run(
        [Path(sys.executable).with_name("lint-imports"), "--no-cache"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    found = {line.split(" goes")[0] for line in result.stdout.splitlines() if " -> " in line}
    private = ("_loose", "_room.listed", "_room.inner", "_room.nested", "public._inner")
    assert found == {"one.user -> one._room.inner", *(f"two.user -> one.{n}" for n in private)}
    assert result.returncode == 1


@pytest.mark.parametrize("door", DOORS, ids=lambda door: str(door.parent.relative_to(ROOT)))
def test_a_door_says_what_its_room_is_for_and_lists_what_it_offers(door):
    room = import_module(".".join(door.parent.relative_to(ROOT).parts))
    text = ast.get_docstring(ast.parse(door.read_text()))
    assert text
    if hasattr(room, "__all__"):
        assert all(hasattr(room, name) for name in room.__all__)
    else:
        public = [each.parent.name for each in door.parent.glob("[a-z]*/__init__.py")]
        assert public
        assert all(f"`{room.__name__}.{name}`" in text for name in public)
