"""The plant: the trains as they really move, and the equipment by the line."""

from firmware_sim._plant.fleet import TRUTH, Brake, Fleet
from firmware_sim._plant.forces import Forces
from firmware_sim._plant.gravity import GravityPlant, UnpoweredVehicle
from firmware_sim._plant.lineside import Road, TrackState
from firmware_sim._plant.plant import Plant
from firmware_sim._plant.train import Body, Condition, PlantTrain

__all__ = [
    "TRUTH",
    "Body",
    "Brake",
    "Condition",
    "Fleet",
    "Forces",
    "GravityPlant",
    "Plant",
    "PlantTrain",
    "Road",
    "TrackState",
    "UnpoweredVehicle",
]
