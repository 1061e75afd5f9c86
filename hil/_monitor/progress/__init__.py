"""The rule of progress: a train that could go on does, and a fault excuses only its own delay."""

from hil._monitor.progress.watch import ProgressWatch

__all__ = ["ProgressWatch"]
