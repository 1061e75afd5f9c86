"""The tables that configure a train, in a scenario or in its program's own file."""

from onboard._settings.mission import Mission, MissionTable, RatesTable, load_mission
from onboard._settings.settings import OnboardFile, load_settings
from onboard.protection._brake_check import check_brakes, holding_mps2, rolls_back_too_far, ways_of

__all__ = [
    "Mission",
    "MissionTable",
    "OnboardFile",
    "RatesTable",
    "check_brakes",
    "holding_mps2",
    "load_mission",
    "load_settings",
    "rolls_back_too_far",
    "ways_of",
]
