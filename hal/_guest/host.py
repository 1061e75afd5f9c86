"""The guest's end, for a Python class: `python -m hal._guest.host FILE.py:CLASS`."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any


def serve(find: Callable[[str], Any]) -> None:
    """Answer until the input ends. `find` gives the class for a role.

    Whatever the class prints goes to standard error, and so cannot be taken for an answer.
    """
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "w", buffering=1)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    sys.stdout, controller = sys.stderr, None
    for line in sys.stdin:
        try:
            request = json.loads(line)
            if request["kind"] == "start":
                controller = find(request["role"])(request)
                answer = {"orders": list(getattr(controller, "optional_orders", ()))}
            else:
                answer = getattr(controller, request["kind"])(request)
            text = json.dumps(answer)
        except Exception as error:
            traceback.print_exc()
            text = json.dumps({"error": f"{type(error).__name__}: {error}"})
        print(text, file=answers)


def _load(name: str) -> Any:
    """The class's folder comes last on the path: a user's `onboard.py` must not hide railrig's."""
    home, _, attribute = name.rpartition(":")
    is_file = home.endswith(".py")
    sys.path.append(str(Path(home).absolute().parent if is_file else Path.cwd()))
    names = vars(_import_file(home) if is_file else import_module(home))
    if attribute not in names:
        raise NameError(f"{home} has no class {attribute}")
    return names[attribute]


def _import_file(file: str) -> ModuleType:
    spec = spec_from_file_location("railrig_guest", file)
    assert spec and spec.loader
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


if __name__ == "__main__":
    serve(lambda role: _load(sys.argv[1]))
