"""The stand-alone wayside's configuration file, and an operator's typed order."""

from wayside._settings.operator import parse_order
from wayside._settings.settings import Settings, load_settings

__all__ = ["Settings", "load_settings", "parse_order"]
