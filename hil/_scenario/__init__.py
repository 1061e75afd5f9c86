"""Scenarios: the file format, and what a checked one holds."""

from hil._scenario import expectations, faults
from hil._scenario.load import load_scenario
from hil._scenario.model import AT_A_STATION_M, Scenario, ScheduledFault, Train
from hil._scenario.radio import gaps
from hil._scenario.schema import MAX_SEED, MAX_TRAINS, ScenarioFile, TrainTable
from hil._scenario.temporary import temporary_scenario

__all__ = [
    "AT_A_STATION_M",
    "MAX_SEED",
    "MAX_TRAINS",
    "Scenario",
    "ScenarioFile",
    "ScheduledFault",
    "Train",
    "TrainTable",
    "expectations",
    "faults",
    "gaps",
    "load_scenario",
    "temporary_scenario",
]
