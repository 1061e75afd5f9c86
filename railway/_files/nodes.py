"""An entry of a network's `nodes`: which of the edges that meet there lead to which."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from railway._errors import InputError
from railway._tables import Kmh, Name, Table
from railway._track import Leg, Node, NodeKind
from railway._units import milli

#: The edges that meet at a node, each with its leg that leads away.
Ends = list[tuple[str, Leg]]

_MACHINE = ("throw_s", "length_m", "fouling_m")
#: For each kind: how many edges meet there, the keys that name them, and its other keys.
_KINDS = {
    "buffers": (1, (), ()),
    "open": (2, (), ()),
    "joint": (2, (), ()),
    "points": (3, ("toe", "normal", "reverse"), (*_MACHINE, "kmh")),
    "diamond": (4, ("a", "b"), ("fouling_m",)),
    "single_slip": (4, ("a", "b"), _MACHINE),
    "double_slip": (4, ("a", "b"), _MACHINE),
}


class NodeTable(Table):
    """At a diamond or a slip, the first of `a` runs straight on to the first of `b`."""

    id: Name
    kind: Literal["buffers", "open", "joint", "points", "diamond", "single_slip", "double_slip"]
    toe: Name | None = None
    normal: Name | None = None
    reverse: Name | None = None
    a: list[Name] | None = Field(default=None, min_length=2, max_length=2)
    b: list[Name] | None = Field(default=None, min_length=2, max_length=2)
    throw_s: float = Field(default=5, ge=0.1, le=600)
    length_m: float = Field(default=20, ge=1, le=1000)
    fouling_m: float = Field(default=50, ge=1, le=1000)
    kmh: Kmh | None = None


def load_node(table: NodeTable, ends: Ends, file: Path, key: str) -> Node | None:
    """None for buffers."""
    count, naming, others = _KINDS[table.kind]
    for name in sorted(table.model_fields_set - {"id", "kind", *naming, *others}):
        raise InputError(file, f"{key}.{name}", f'does not apply to kind = "{table.kind}"')
    meeting = ", ".join(repr(name) for name, _ in ends[:10])
    if len(ends) != count or (table.kind == "open" and ends[1][0] != f"beyond {table.id}"):
        cause = f"needs {count - (table.kind == 'open')} of the edges' ends, and has {meeting}"
        raise InputError(file, f"{key}.kind", cause)
    if count < 3:
        sides = (ends[0][1],), (ends[-1][1],)
        return Node(table.id, NodeKind(table.kind), sides) if count == 2 else None
    unused, legs = dict(ends), []
    if len(unused) < count:
        cause = f"has both ends of one edge, among {meeting}; cut that edge in two"
        raise InputError(file, key, cause)
    for name in naming:
        if (given := getattr(table, name)) is None:
            raise InputError(file, f"{key}.{name}", f'is required with kind = "{table.kind}"')
        for edge in [given] if isinstance(given, str) else given:
            if edge not in unused:
                cause = f"must name each of {meeting} once, and not {edge!r}"
                raise InputError(file, f"{key}.{name}", cause)
            legs.append(unused.pop(edge))
    has_blades = table.kind != "diamond"
    if has_blades and "length_m" in table.model_fields_set and table.fouling_m < table.length_m:
        raise InputError(file, f"{key}.fouling_m", "must be at least length_m")
    sizes = (
        milli(min(table.length_m, table.fouling_m)),
        milli(table.fouling_m),
        milli(table.throw_s),
    )
    return Node(table.id, NodeKind(table.kind), (tuple(legs[:-2]), tuple(legs[-2:])), *sizes)
