"""Imports a line, a network or a train from whichever format its file is in."""

from collections.abc import Collection
from pathlib import Path

from railway._errors import InputError
from railway._files.importers.osm import osm_format, osm_network
from railway._files.importers.osrd_stock import osrd_modes, osrd_stock
from railway._files.importers.railjson import MAX_RAILJSON_MB, railjson_network
from railway._files.importers.rolling_stock import railtoolkit_stock
from railway._files.importers.running_path import running_path_line
from railway._files.importers.sketch import ImportedNetwork
from railway._files.importers.ttobench import ttobench_line
from railway._stock import Stock
from railway._tables import read_json, read_json_or_yaml
from railway._track import Profile


def import_line(file: Path, path_id: str | None = None) -> Profile:
    """A line as its file gives it, with no run-outs. `path_id` picks among railtoolkit paths."""
    document = read_json_or_yaml(file)
    if "schema" in document or "paths" in document:
        return running_path_line(document, file, path_id)
    if "stops" in document or "speed limits" in document:
        if path_id is not None:
            raise InputError(file, "", "holds one line, so there is no id to choose")
        return ttobench_line(document, file)
    if "track_sections" in document:
        raise InputError(
            file, "", "is a RailJSON network, for [network] or for a study with --call"
        )
    raise InputError(file, "", "is neither a TTOBench line nor a railtoolkit running path")


def import_network(
    file: Path, kmh: float | None = None, railways: Collection[str] | None = None
) -> ImportedNetwork:
    """From RailJSON or OpenStreetMap. `kmh` holds where the file gives no limit."""
    if form := osm_format(file):
        return osm_network(file, form, kmh, railways)
    if ".json" not in map(str.lower, file.suffixes):
        raise InputError(file, "", "is neither OpenStreetMap's XML or PBF, nor a RailJSON .json")
    if railways:
        raise InputError(file, "", "is no map, so there are no railways to choose")
    document = read_json(file, MAX_RAILJSON_MB)
    if "elements" in document or "features" in document:
        raise InputError(file, "", "is a map in JSON; save it as OpenStreetMap's XML or PBF")
    return railjson_network(document, file, kmh)


def import_stock(file: Path, wanted: str | None = None) -> Stock:
    """`wanted` is the id of a railtoolkit train or vehicle, or a mode of an OSRD train."""
    document = read_json_or_yaml(file)
    is_osrd = "effort_curves" in document or "railjson_version" in document
    return (osrd_stock if is_osrd else railtoolkit_stock)(document, file, wanted)


def import_modes(file: Path) -> dict[str, Stock]:
    """A train under each voltage that it has a traction curve for. Only OSRD's have any."""
    document = read_json_or_yaml(file)
    return osrd_modes(document, file) if "effort_curves" in document else {}
