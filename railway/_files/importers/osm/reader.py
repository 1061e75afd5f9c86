"""The railway's part of a map, as osmium reads it. Nothing else of the map reaches Python."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from railway._errors import InputError
from railway._files.importers.osm.packing import check_size
from railway._track import OnTheGlobe

MAX_TRACK_NODES = 1_000_000

Tags = dict[str, str]

#: osmium sorts its places when it meets a way. This one makes it do so before the map's own.
_ANY_WAY = b"w1 N\n"


class Way(NamedTuple):
    """Some of its nodes may be missing from the map, if that was cut from a larger one."""

    id: int
    tags: Tags
    nodes: list[int]


@dataclass
class RailwayMap:
    """Its track, the nodes that have railway tags, and the places of both."""

    ways: list[Way] = field(default_factory=list)
    tags: dict[int, Tags] = field(default_factory=dict)
    places: dict[int, OnTheGlobe] = field(default_factory=dict)
    #: How many ways are no track, by their `railway` tag.
    other_ways: Counter[str] = field(default_factory=Counter)


def read_map(file: Path, form: str, railways: Collection[str]) -> RailwayMap:
    """`railways` are the kinds of way that are track. The file may be in any order."""
    try:
        import osmium
    except ImportError:
        cause = "OpenStreetMap needs an extra: pip install '.[osm]' in railrig's folder"
        raise InputError(file, "", cause) from None
    check_size(file, form)
    source = osmium.io.File(file.absolute(), form)  # it would fetch a name that looks like a URL
    found, table = RailwayMap(), osmium.index.create_map("flex_mem")
    keeper = osmium.NodeLocationsForWays(table)
    keeper.ignore_errors()
    try:
        nodes = osmium.FileProcessor(source, osmium.osm.NODE).with_filter(keeper)
        for node in nodes.with_filter(osmium.filter.KeyFilter("railway", "public_transport")):
            _take_node(found, node, has_tags=True)
        osmium.apply(osmium.io.FileBuffer(_ANY_WAY, "opl"), keeper)
        ways = osmium.FileProcessor(source, osmium.osm.WAY)
        _take_ways(
            found, ways.with_filter(osmium.filter.KeyFilter("railway")), table, railways, file
        )
        if drawn := {node for way in found.ways for node in way.nodes if node < 0}:
            # What an editor has drawn has ids below zero, for which osmium keeps no places.
            for node in osmium.FileProcessor(source, osmium.osm.NODE):
                if node.id in drawn:
                    _take_node(found, node, has_tags=False)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(file, "", f"is no valid OpenStreetMap file: {error}") from None
    return found


def _take_node(found: RailwayMap, node: Any, *, has_tags: bool) -> None:
    if node.visible and (place := node.location).valid():
        found.places[node.id] = OnTheGlobe(place.lat, place.lon)
        if has_tags:
            found.tags[node.id] = dict(node.tags)


def _take_ways(
    found: RailwayMap, ways: Any, table: Any, railways: Collection[str], file: Path
) -> None:
    """A way may carry its nodes' places itself, as Overpass writes it with `out geom`."""
    places, count = found.places, 0
    for way in ways:
        kind = way.tags.get("railway")
        if kind not in railways or not way.visible:
            found.other_ways[kind] += 1
            continue
        count += len(way.nodes)
        if count > MAX_TRACK_NODES:
            cause = f"has over {MAX_TRACK_NODES:,} nodes on its track; see network.railways"
            raise InputError(file, "", cause)
        nodes = []
        for node in way.nodes:
            nodes.append(number := node.ref)
            if number not in places:
                try:
                    place = table.get(number) if number > 0 else node.location
                except KeyError:
                    place = node.location
                if place.valid():
                    places[number] = OnTheGlobe(place.lat, place.lon)
        found.ways.append(Way(way.id, dict(way.tags), nodes))
