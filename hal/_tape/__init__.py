"""The tape of a controller's inputs and outputs, and how a replay's differ from it."""

from hal._tape.comparison import first_difference
from hal._tape.tape import Tape

__all__ = ["Tape", "first_difference"]
