"""The plant: the trains as they really move, and the equipment by the line."""

from firmware_sim._plant.fleet import TRUTH, Brake, Fleet
from firmware_sim._plant.forces import Forces
from firmware_sim._plant.gravity import GravityPlant, UnpoweredVehicle
from firmware_sim._plant.lineside import Road, TrackState
from firmware_sim._plant.plant import Plant
from firmware_sim._plant.rails import RAILS, Adhesion, rail_of_peak, rails_along
from firmware_sim._plant.train import Body, Condition, PlantTrain, tail_m

__all__ = [
    "RAILS",
    "TRUTH",
    "Adhesion",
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
    "rail_of_peak",
    "rails_along",
    "tail_m",
]
