"""An onboard controller with one deliberate flaw. docs/controllers.md shows how to find it."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from hil.controllers import Onboard


class FrontOnly(Onboard):
    """railrig's controller, told to think only of the place where its wheel sensors are."""

    def __init__(self, start: Mapping[str, Any]) -> None:
        told = deepcopy(start)
        told["config"]["stock"]["length_m"] = 1.0
        super().__init__(told)
