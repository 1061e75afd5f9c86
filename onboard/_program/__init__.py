"""The program around a controller, railrig's or a user's: on its ports, or from a tape."""

from onboard._program.diagnostics import Diagnostics
from onboard._program.program import OnboardProgram
from onboard._program.replay import OnboardReplay
from onboard._program.served import ServedOnboard
from onboard._program.start_config import OnboardStart

__all__ = ["Diagnostics", "OnboardProgram", "OnboardReplay", "OnboardStart", "ServedOnboard"]
