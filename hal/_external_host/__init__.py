"""An external controller's own end of the protocol, for a Python class. It is quick to import."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from typing import Any

__all__ = ["serve"]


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
                answer: dict[str, Any] = {
                    "orders": list(getattr(controller, "optional_orders", ()))
                }
                answer["protocol"] = getattr(controller, "protocol", 1)
            else:
                answer = getattr(controller, request["kind"])(request)
            text = json.dumps(answer)
        except Exception as error:
            traceback.print_exc()
            text = json.dumps({"error": f"{type(error).__name__}: {error}"})
        print(text, file=answers)
