"""The rigs on which each program is a process of its own, in real time."""

from hil._rigs.realtime.equipment import Equipment
from hil._rigs.realtime.rig import RealTimeRig
from hil._rigs.realtime.rig_file import RigFile, load_rig_file

__all__ = ["Equipment", "RealTimeRig", "RigFile", "load_rig_file"]
