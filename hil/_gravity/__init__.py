"""What the bench has of its own for a gravity railway: its scenario, its vehicles, its study."""

from hil._gravity.scenario import with_gravity
from hil._gravity.study import study_gravity
from hil._gravity.vehicle import VehicleCrew

__all__ = ["VehicleCrew", "study_gravity", "with_gravity"]
