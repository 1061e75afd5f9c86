"""Puts the ACSL of wp/notes.toml into a copy of the C, which itself carries none."""

import tomllib
from pathlib import Path

from checks.tools import CheckError

_NOTES = "checks/vital/wp/notes.toml"


def annotate(tree: Path, source: str) -> None:
    """Only comments are added, and no line moves. Notes at one place keep their order."""
    file = tree / source
    text = file.read_text(encoding="utf-8")
    comments: dict[int, str] = {}
    for note in tomllib.loads((tree / _NOTES).read_text(encoding="utf-8"))[file.stem]:
        anchor = note.get("before") or note["after"]
        if text.count(anchor) != 1:
            raise CheckError(f"{source} must hold `{anchor}` once, for a note of {_NOTES}")
        place = text.index(anchor) + (len(anchor) if "after" in note else 0)
        comments[place] = f"{comments.get(place, '')} /*@ {' '.join(note['acsl'].split())} */ "
    for place in sorted(comments, reverse=True):
        text = text[:place] + comments[place] + text[place:]
    file.write_text(text, encoding="utf-8")
