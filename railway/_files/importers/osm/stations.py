"""Stations, from the nodes of a map at which trains stop."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from railway._files.importers.osm.reader import RailwayMap, Tags
from railway._files.importers.sketch import Stop
from railway._tables import as_name, counted, listed, note
from railway._track import Nearby, OnTheGlobe

_STOPS = ("stop", "tram_stop", "halt", "station")

#: A stop with no name takes that of a stop or a station within this.
_NAMED_WITHIN_M = 300

#: Stops of one name are different stations if they are further apart than this.
_ONE_STATION_M = 1500


def is_a_stop(tags: Tags) -> bool:
    """Where a tram runs in the street, a stop position on its way may be only for buses."""
    if tags.get("railway") in _STOPS:
        return True
    modes = {mode for mode in ("train", "subway", "tram", "light_rail") if tags.get(mode) == "yes"}
    is_for_buses = "yes" in (tags.get("bus"), tags.get("trolleybus")) and not modes
    return tags.get("public_transport") == "stop_position" and not is_for_buses


def find_stations(
    source: RailwayMap, on_track: Mapping[int, list[Stop]], file: Path
) -> dict[str, list[Stop]]:
    """`on_track` has the places of each stop node that lies on track."""
    names = {
        node: name
        for node, tags in source.tags.items()
        if (node in on_track or tags.get("railway") in _STOPS) and (name := _name(tags))
    }
    named = Nearby(((source.places[node], name) for node, name in names.items()), _NAMED_WITHIN_M)
    groups: defaultdict[str, list[tuple[OnTheGlobe, list[Stop]]]] = defaultdict(list)
    nameless, borrowed = [], 0
    for node, stops in sorted(on_track.items()):
        place = source.places[node]
        if name := names.get(node) or next((name for _, name in named.around(place)), ""):
            borrowed += node not in names
            near = (found for at, found in groups[name] if at.distance_m(place) <= _ONE_STATION_M)
            if (group := next(near, None)) is None:
                groups[name].append((place, [*stops]))
            else:
                group += stops
        else:
            nameless.append(node)
    if borrowed:
        note("assumed", file, f"the nearest name is that of {counted(borrowed, 'stop')} with none")
    if nameless:
        note("left out", file, f"stop nodes with no name: {listed(nameless)}")
    if off_track := sorted(set(names.values()) - groups.keys()):
        note("left out", file, f"stations with no stop node on the track: {listed(off_track)}")
    return {
        name + f" ({number})" * (number > 1): stops
        for name, found in sorted(groups.items())
        for number, (_, stops) in enumerate(found, start=1)
    }


def _name(tags: Tags) -> str:
    return as_name(tags.get("name") or tags.get("name:en") or tags.get("uic_name") or "")
