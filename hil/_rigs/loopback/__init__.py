"""The rig on which everything is in one process, in virtual time."""

from hil._rigs.loopback.rig import LoopbackRig

__all__ = ["LoopbackRig"]
