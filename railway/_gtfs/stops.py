"""Which stations of a layout a stop of a feed may be, by name and by nearness."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping
from difflib import SequenceMatcher
from functools import lru_cache

from railway._gtfs.feed import Stop
from railway._track import Nearby, OnTheGlobe

#: A station is a stop's if it is this near, or within the second with a name that is alike.
_NEAR_M = 250
_NAMED_M = 1500
_ALIKE = 0.75

#: Every match scores at least 1. A name counts for more than nearness, and the scenario for most.
_SAME_NAME = 2.0
_STATED = 10.0

_SPELT_OUT = {"hbf": "hauptbahnhof", "str": "strasse", "st": "street", "ave": "avenue"}
_GENERIC = {
    *("station", "stn", "metro", "bahnhof", "bf", "haltepunkt", "hp"),
    *("gare", "estacao", "estacion", "stazione"),
}


@lru_cache(4096)
def plain_name(name: str) -> tuple[str, ...]:
    """Its words, without case, accents, or words that only say that it is a station."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    words = [
        _SPELT_OUT.get(word, word) for word in re.findall(r"[^\W_]+", re.sub("[駅站역]$", "", bare))
    ]
    return tuple([word for word in words if word not in _GENERIC] or words)


def likeness(one: str, other: str) -> float:
    """Of two names, from 0 to 1. One may have more words, as "Pinheiros Metrô" or "Köln Süd"."""
    ours, theirs = plain_name(one), plain_name(other)
    if not ours or not theirs:
        return 0
    if set(ours) < set(theirs) or set(theirs) < set(ours):
        return 0.9
    return SequenceMatcher(None, "".join(ours), "".join(theirs)).ratio()


class StopMatcher:
    """`places` are those of the stations that have any. `stated` are the scenario's own matches."""

    def __init__(
        self,
        stations: Collection[str],
        places: Mapping[str, Collection[OnTheGlobe]],
        stated: Mapping[str, str | None],
    ) -> None:
        self._places, self._stated = places, stated
        self._nearby = Nearby(((at, name) for name in places for at in places[name]), _NAMED_M)
        self._by_name: defaultdict[str, list[str]] = defaultdict(list)
        for name in stations:
            self._by_name["".join(plain_name(name))].append(name)
        self._found: dict[str, dict[str, float]] = {}

    def stations_for(self, stop: Stop) -> dict[str, float]:
        """Each with a score. Which of them it is depends on where a train can run."""
        if stop.id not in self._found:
            self._found[stop.id] = self._find(stop)
        return self._found[stop.id]

    def _find(self, stop: Stop) -> dict[str, float]:
        for key in filter(None, (stop.id, stop.name, stop.parent, stop.parent_name)):
            if key in self._stated:
                return dict.fromkeys(filter(None, [self._stated[key]]), _STATED)
        found = {}
        # Without a place to confirm it, only the same name will do.
        for name in filter(None, (stop.code, stop.parent, stop.id, stop.parent_name, stop.name)):
            for station in self._by_name.get("".join(plain_name(name)), ()):
                if not stop.place or not self._places.get(station):
                    found[station] = 1 + _SAME_NAME * (name in (stop.name, stop.parent_name))
                    found[station] += station == name
        for distance_m, station in reversed(self._nearby.around(stop.place) if stop.place else []):
            alike = max(likeness(name, station) for name in (stop.name, stop.parent_name))
            if alike >= _ALIKE or distance_m <= _NEAR_M:
                found[station] = 2 - distance_m / _NAMED_M + _SAME_NAME * alike * (alike >= _ALIKE)
        return found
