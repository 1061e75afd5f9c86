"""What a way's tags say of its limit, its gradient and its normal direction."""

import math
import re
from typing import NamedTuple

from railway._files.importers.osm.reader import Tags
from railway._files.sections import MIN_KMH
from railway._tables import SPEED
from railway._track import MAX_KMH, MAX_PERMILLE

#: The kinds of way that are track, each with its limit where the map gives none.
USUAL_KMH = {
    "rail": 100,
    "subway": 80,
    "light_rail": 70,
    "monorail": 60,
    "tram": 50,
    "narrow_gauge": 50,
    "preserved": 30,
}

#: The same for sidings, yards, spurs and crossovers, if it is lower.
SERVICE_KMH = 40

_SPEED = re.compile(r" *([0-9]{1,4}(?:[.,][0-9]+)?) *(mph|km/?h|kph)? *")
_INCLINE = re.compile(r" *([+-]?[0-9]{1,4}(?:[.,][0-9]+)?) *(%|‰|°) *")
_PERMILLE = {"%": 10, "‰": 1}
_SIGNS = {"forward": 1, "backward": -1}
_ONE_WAY = {"yes": 1, "-1": -1}


class WayFacts(NamedTuple):
    """A limit or a gradient is None where the map gives none that can be read."""

    kmh: float | None
    usual_kmh: float
    #: Its two directions have different limits, of which `kmh` is the lower.
    has_two_limits: bool
    #: Both are for the direction in which the way is drawn. The sign is 0 if it has no normal one.
    permille: float | None
    sign: int
    is_service: bool


def way_facts(tags: Tags) -> WayFacts:
    """For a way that is track."""
    both = _kmh(tags.get("maxspeed"))
    limits = {_kmh(tags.get(f"maxspeed:{way}")) or both for way in _SIGNS}
    is_service = "service" in tags
    usual_kmh = USUAL_KMH.get(tags["railway"], SERVICE_KMH)
    preferred = tags.get("railway:preferred_direction")
    return WayFacts(
        kmh=min(filter(None, limits), default=None),
        usual_kmh=min(usual_kmh, SERVICE_KMH) if is_service else usual_kmh,
        has_two_limits=len(limits) > 1,
        permille=_permille(tags.get("incline", "")),
        sign=_SIGNS.get(preferred, 0) if preferred else _ONE_WAY.get(tags.get("oneway", ""), 0),
        is_service=is_service,
    )


def diverging_kmh(tags: Tags) -> float | None:
    """The limit of a switch's curved branch."""
    return _kmh(tags.get("railway:maxspeed:diverging"))


def _kmh(text: str | None) -> float | None:
    """Of a list such as `80;100`, the lowest."""
    found = filter(None, map(_SPEED.fullmatch, re.split("[;|]", text.lower()))) if text else ()
    speeds = (_number(each[1]) * (SPEED["mph"] if each[2] == "mph" else 1) for each in found)
    return min((min(kmh, MAX_KMH) for kmh in speeds if kmh >= MIN_KMH), default=None)


def _permille(text: str) -> float | None:
    """`up` and `down` give no figure."""
    if (found := _INCLINE.fullmatch(text)) is None:
        return 0 if text == "0" else None
    value, unit = _number(found[1]), found[2]
    permille = 1000 * math.tan(math.radians(value)) if unit == "°" else value * _PERMILLE[unit]
    return permille if abs(permille) <= MAX_PERMILLE else None


def _number(text: str) -> float:
    return float(text.replace(",", "."))
