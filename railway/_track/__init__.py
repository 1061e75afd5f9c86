"""The track: its profile, its graph and routes, its signalling, its crossings and their wiring."""

from railway._track.crossing import OVERSPEED_KMH, Crossing, Detection
from railway._track.graph import MAIN, Direction, Gauntlet, Lie, Network, Points, Stretch, Track
from railway._track.layout import Layout, Signalling, Zone
from railway._track.path import Path
from railway._track.profile import MAX_KMH, MAX_LENGTH_M, MAX_PERMILLE, Chainage, Profile, Station
from railway._track.route import Route
from railway._track.steps import Steps
from railway._track.wiring import CrossingLines, Wiring

__all__ = [
    "MAIN",
    "MAX_KMH",
    "MAX_LENGTH_M",
    "MAX_PERMILLE",
    "OVERSPEED_KMH",
    "Chainage",
    "Crossing",
    "CrossingLines",
    "Detection",
    "Direction",
    "Gauntlet",
    "Layout",
    "Lie",
    "Network",
    "Path",
    "Points",
    "Profile",
    "Route",
    "Signalling",
    "Station",
    "Steps",
    "Stretch",
    "Track",
    "Wiring",
    "Zone",
]
