"""The wayside controller, which does no I/O, and what it is told before it starts."""

from wayside._config import BaseStation, WaysideConfig
from wayside._controller.controller import Outputs, Wayside

__all__ = ["BaseStation", "Outputs", "Wayside", "WaysideConfig"]
