"""Driving: it asks for traction or brake. Nothing in protection relies on it."""

from onboard._driving.adviser import Adviser
from onboard._driving.ato import AutomaticDriver, reach_mm
from onboard._driving.drivers import Driver, SteadyDriver
from onboard._driving.traction_limit import TractionLimit

__all__ = ["Adviser", "AutomaticDriver", "Driver", "SteadyDriver", "TractionLimit", "reach_mm"]
