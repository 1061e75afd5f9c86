"""Networks from OpenStreetMap. docs/imports.md says what becomes of each tag."""

from railway._files.importers.osm.network import osm_network
from railway._files.importers.osm.packing import osm_format

__all__ = ["osm_format", "osm_network"]
