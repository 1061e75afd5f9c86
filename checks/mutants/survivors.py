"""What each survivor is, from `survivors.toml`, and whether the check can accept that."""

import tomllib
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from checks.mutants.generate import Mutant
from checks.tools import CheckError

FILE = Path(__file__).with_name("survivors.toml")


class Sort(StrEnum):
    """The head of the file says what each means."""

    EQUIVALENT = "equivalent"
    HARMLESS = "harmless"
    HARMFUL = "harmful"


class Label(NamedTuple):
    """`test` kills a harmful one that no scenario can show."""

    sort: Sort
    reason: str
    test: str | None = None


def read_labels(file: Path) -> dict[Mutant, Label]:
    """Each entry has a mutant's name, and its reason under the key of its sort."""
    labels = {}
    for where, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
        path, _, function = where.partition("::")
        for entry in entries:
            test = entry.pop("test", None) if Sort.HARMFUL in entry else None
            change = entry.pop("was", None), entry.pop("now", None)
            if None in change or len(entry) != 1 or not {*entry} < {*Sort} or "" in entry.values():
                raise CheckError(f"{file.name}: {where} needs `was`, `now` and one sort's reason")
            ((sort, reason),) = entry.items()
            labels[Mutant(path, function, *change)] = Label(Sort(sort), reason, test)
    return labels
