"""A contract for import-linter: a folder is a room, and it is entered by its `__init__.py`."""

import ast
from importlib.util import find_spec
from pathlib import Path

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output


class Doors(Contract):
    """Another package enters only by the door of a package, or of one of its own rooms.

    Within a package, a module may also import the modules that lie beside it or above it, those
    that a door lists by name, and the insides of a public room, whose door shows only what is
    promised to users.
    """

    def check(self, graph: ImportGraph, verbose: bool, **_: object) -> ContractCheck:
        """Find each import that goes behind a door."""
        behind = [
            f"{importer} -> {imported}"
            for importer in sorted(graph.modules)
            for imported in sorted(graph.find_modules_directly_imported_by(importer))
            if not _may_import(importer.split("."), imported.split("."))
        ]
        return ContractCheck(kept=not behind, metadata={"behind": behind})

    def render_broken_contract(self, check: ContractCheck) -> None:
        """List them."""
        for line in check.metadata["behind"]:
            output.print_error(f"{line} goes behind a door")


def _may_import(importer: list[str], imported: list[str]) -> bool:
    package, *within = imported
    spec = find_spec(package)
    assert spec and spec.origin
    path = Path(spec.origin).parent.joinpath(*within)
    if package != importer[0]:
        return path.is_dir() and len(within) <= 1
    *room, name = imported
    is_public = not any(part.startswith("_") for part in room)
    return (
        path.is_dir() or importer[: len(room)] == room or is_public or name in _offers(path.parent)
    )


def _offers(room: Path) -> list[str]:
    for node in ast.parse((room / "__init__.py").read_text(encoding="utf-8")).body:
        match node:
            case ast.Assign(targets=[ast.Name("__all__")], value=names):
                return list(ast.literal_eval(names))
    return []
