"""Level crossings: when each warns, and when a train may be let over it."""

from wayside._crossings.control import Crossings

__all__ = ["Crossings"]
