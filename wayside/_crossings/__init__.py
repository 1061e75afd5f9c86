"""Level crossings: when each warns, and when a train may be let over it."""

from wayside._crossings.approach import Hold
from wayside._crossings.control import Comer, Crossings

__all__ = ["Comer", "Crossings", "Hold"]
