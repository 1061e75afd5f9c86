"""The equipment by the line that the wayside works through its boards."""

from firmware_sim._plant.lineside.crossing import Road
from firmware_sim._plant.lineside.lineside import Lineside, TrackState

__all__ = ["Lineside", "Road", "TrackState"]
