"""The monitor: it holds a run's trace to the rules, and sums the run up."""

from hil._monitor.monitor import Monitor

__all__ = ["Monitor"]
