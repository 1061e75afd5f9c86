"""The track: its graph and routes, its signalling, its crossings and their wiring."""

from railway._track.balises import LEAST_BALISE_GAP_MM, along_a_line, with_balises
from railway._track.crossing import OVERSPEED_KMH, Crossing, Detection
from railway._track.globe import Nearby, OnTheGlobe
from railway._track.graph import (
    MAIN,
    MAX_EDGE_M,
    MAX_EDGES,
    ORIGIN_MM,
    Edge,
    Fouling,
    Lie,
    Link,
    Network,
    Node,
    NodeKind,
    Points,
)
from railway._track.layout import Layout
from railway._track.line_form import Gauntlet, LineForm, Track, Tracks, Turnout
from railway._track.path import UNDECLARED, Alignment, Balise, Chainage, Path
from railway._track.places import ByTrack, Direction, Leg, Side, Stretch
from railway._track.profile import MAX_KMH, MAX_LENGTH_M, MAX_PERMILLE, Profile, Station
from railway._track.route import Passage, Piece, Route
from railway._track.steps import Steps
from railway._track.wiring import CrossingLines, Wiring
from railway._track.zones import Signalling, Zone

__all__ = [
    "LEAST_BALISE_GAP_MM",
    "MAIN",
    "MAX_EDGES",
    "MAX_EDGE_M",
    "MAX_KMH",
    "MAX_LENGTH_M",
    "MAX_PERMILLE",
    "ORIGIN_MM",
    "OVERSPEED_KMH",
    "UNDECLARED",
    "Alignment",
    "Balise",
    "ByTrack",
    "Chainage",
    "Crossing",
    "CrossingLines",
    "Detection",
    "Direction",
    "Edge",
    "Fouling",
    "Gauntlet",
    "Layout",
    "Leg",
    "Lie",
    "LineForm",
    "Link",
    "Nearby",
    "Network",
    "Node",
    "NodeKind",
    "OnTheGlobe",
    "Passage",
    "Path",
    "Piece",
    "Points",
    "Profile",
    "Route",
    "Side",
    "Signalling",
    "Station",
    "Steps",
    "Stretch",
    "Track",
    "Tracks",
    "Turnout",
    "Wiring",
    "Zone",
    "along_a_line",
    "with_balises",
]
