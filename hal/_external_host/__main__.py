"""`python -m hal._external_host FILE.py:CLASS` serves a user's class."""

import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from hal._external_host import serve


def _load(name: str) -> Any:
    """The class's folder comes last on the path: a user's `onboard.py` must not hide railrig's."""
    for package in ("railway", "onboard", "wayside", "firmware_sim", "hil"):
        import_module(package)  # an editable install is found only after the whole path
    home, _, attribute = name.rpartition(":")
    is_file = home.endswith(".py")
    sys.path.append(str(Path(home).absolute().parent if is_file else Path.cwd()))
    names = vars(_import_file(home) if is_file else import_module(home))
    if attribute not in names:
        raise NameError(f"{home} has no class {attribute}")
    return names[attribute]


def _import_file(file: str) -> ModuleType:
    spec = spec_from_file_location("railrig_external", file)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


serve(lambda role: _load(sys.argv[1]))
