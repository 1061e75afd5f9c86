"""The program around a controller, railrig's or a user's: on its ports, or from a tape."""

from wayside._program.program import WaysideProgram
from wayside._program.replay import WaysideReplay
from wayside._program.served import ServedWayside

__all__ = ["ServedWayside", "WaysideProgram", "WaysideReplay"]
