"""Processes: how a command ends, and children that do not outlive it."""

from hal._process.children import end_with_parent, start_child
from hal._process.exits import SETTINGS, Commands, Exit, exit_statuses, printable, signals_interrupt
from hal._process.module import ModuleProcess

__all__ = [
    "SETTINGS",
    "Commands",
    "Exit",
    "ModuleProcess",
    "end_with_parent",
    "exit_statuses",
    "printable",
    "signals_interrupt",
    "start_child",
]
