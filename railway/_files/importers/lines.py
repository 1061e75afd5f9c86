"""Imports a line from whichever format its file is in."""

from pathlib import Path

from railway._errors import InputError
from railway._files.importers.running_path import running_path_line
from railway._files.importers.ttobench import ttobench_line
from railway._tables import read_json, read_yaml
from railway._track import Profile


def import_line(file: Path, path_id: str | None = None) -> Profile:
    """A line as its file gives it, with no run-outs. `path_id` picks among railtoolkit paths."""
    document = read_json(file) if file.suffix.lower() == ".json" else read_yaml(file)
    if "schema" in document or "paths" in document:
        return running_path_line(document, file, path_id)
    if "stops" in document or "speed limits" in document:
        if path_id is not None:
            raise InputError(file, "", "holds one line, so there is no id to choose")
        return ttobench_line(document, file)
    raise InputError(file, "", "is neither a TTOBench line nor a railtoolkit running path")
